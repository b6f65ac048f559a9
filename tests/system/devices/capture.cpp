// SPDX-License-Identifier: MIT
#include "support.hpp"

#include <cstring>
#include <sstream>
#include <thread>

namespace {

/// Each test leaves the grabber on PAL, at its first input, with the test card.
class grabber : public testing::Test {
protected:
    void TearDown() override
    {
        lab::ask({"grabber", "play"});
        lab::ask({"grabber", "signal", "pal"});
        camera.set_input(0);
        camera.set_standard("PAL");
    }

    frame whole_frame()
    {
        for (int tries = 0; tries < 5; ++tries)
            if (frame next = camera.next_frame(); !next.damaged())
                return next;
        throw std::runtime_error("only damaged frames come");
    }

    capture camera = capture::open("smi2021");
};

TEST_F(grabber, a_frame_is_the_source_in_the_drivers_own_memory)
{
    std::string source(std::size_t{720} * 576 * 2, 0);
    for (std::size_t i = 0; i < source.size(); ++i)
        source[i] = static_cast<char>(1 + i % 251);
    guest::write_file("/tmp/source.uyvy", source);
    lab::ask({"grabber", "play", "/tmp/source.uyvy"});

    const frame taken = whole_frame();
    ASSERT_EQ(taken.view().size(), (extent{720, 576}));
    EXPECT_EQ(taken.view().format(), pixel_format::uyvy);
    EXPECT_EQ(std::memcmp(taken.view().bytes().data(), source.data(), source.size()), 0);
    EXPECT_EQ(taken.view().video().fields, field_order::top_first);
    EXPECT_EQ(taken.view().video().range, color_range::limited);
    EXPECT_NEAR(display_size(taken.view()).width, 786, 1);

    std::ostringstream address;
    address << std::hex << reinterpret_cast<std::uintptr_t>(taken.view().bytes().data()) << '-';
    const std::string maps = guest::read_file("/proc/self/maps");
    const std::size_t line = maps.find(address.str());
    ASSERT_NE(line, std::string::npos);
    EXPECT_TRUE(
        maps.substr(line, maps.find('\n', line) - line).ends_with(camera.info().path.native()));
}

TEST_F(grabber, a_slow_reader_gets_every_frame_or_the_latest)
{
    const std::uint32_t first = whole_frame().sequence();
    std::this_thread::sleep_for(90ms);
    EXPECT_EQ(camera.next_frame().sequence(), first + 1);

    camera.set_mode(capture_mode::latest_frame);
    for (const auto pause : {50ms, 400ms}) { // The second is long enough to fill every buffer.
        std::this_thread::sleep_for(pause);
        const frame latest = camera.next_frame();
        EXPECT_LT(std::chrono::steady_clock::now() - latest.timestamp(), 90ms) << pause.count();
    }
}

TEST_F(grabber, holding_every_buffer_is_named_as_the_cause)
{
    camera.set_buffer_count(3);
    std::vector<frame> held;
    EXPECT_TRUE(fails(
        [&] {
            for (;;)
                held.push_back(camera.next_frame(300ms));
        },
        std::errc::timed_out, "every buffer is held"));
    ASSERT_FALSE(held.empty());
    std::thread([&] { held.back().release(); }).join();
    EXPECT_FALSE(held.back());
    EXPECT_TRUE(camera.next_frame());
}

TEST_F(grabber, a_frame_outlasts_its_capture_and_does_not_hold_the_device)
{
    const frame kept = whole_frame();
    const std::vector copy(kept.view().bytes().begin(), kept.view().bytes().end());
    auto other = capture::open("smi2021");
    EXPECT_TRUE(
        fails([&] { other.start(); }, std::errc::device_or_resource_busy, "another program"));
    camera = std::move(other);
    for (int i = 0; i < 5; ++i)
        EXPECT_TRUE(camera.next_frame());
    EXPECT_EQ(std::memcmp(kept.view().bytes().data(), copy.data(), copy.size()), 0);
}

TEST_F(grabber, the_standard_is_detected_and_changes_the_frames)
{
    EXPECT_EQ(camera.standard(), "PAL");
    EXPECT_EQ(camera.detect_standard(), "PAL");
    EXPECT_EQ(camera.format().interval, 40ms);
    whole_frame();
    lab::ask({"grabber", "signal", "ntsc"});
    std::this_thread::sleep_for(100ms);
    const auto detected = camera.detect_standard();
    ASSERT_EQ(detected, "NTSC");
    camera.set_standard(*detected);
    const frame taken = whole_frame();
    EXPECT_EQ(taken.view().size(), camera.format().size);
    EXPECT_EQ(taken.view().height(), 480);
    EXPECT_EQ(taken.view().video().pixel_aspect, (aspect_ratio{10, 11}));
    EXPECT_TRUE(fails([&] { camera.set_standard("MUSE"); }, std::errc::invalid_argument, "SECAM"));
}

TEST_F(grabber, inputs_signal_and_controls)
{
    EXPECT_EQ(camera.inputs(), (std::vector<std::string>{"Composite", "S-Video"}));
    camera.set_input("svideo");
    EXPECT_EQ(camera.input(), 1);
    EXPECT_TRUE(fails([&] { camera.set_input(2); }, std::errc::invalid_argument,
                      "0 (Composite), 1 (S-Video)"));

    EXPECT_EQ(camera.signal(), signal_status::present);
    lab::ask({"grabber", "signal", "none"});
    EXPECT_EQ(camera.signal(), signal_status::absent);
    EXPECT_EQ(camera.detect_standard(), std::nullopt);

    camera.set_control("Brightness", 140);
    EXPECT_EQ(camera.control("brightness"), 140);
    EXPECT_EQ(lab::ask_figures({"grabber", "registers"}).at("0a"), 140);
    camera.set_control("brightness", camera.controls().front().default_value);
    EXPECT_TRUE(
        fails([&] { camera.set_control("hue", 128); }, std::errc::invalid_argument, "-128 to 127"));
    EXPECT_TRUE(
        fails([&] { (void)camera.control("zoom"); }, std::errc::invalid_argument, "contrast"));
}

TEST_F(grabber, a_live_view_does_not_allocate)
{
    auto screen = display::open_first();
    auto sign = matrix::open_first();
    camera.set_mode(capture_mode::latest_frame);
    const std::function<void()> three_frames = [&] {
        for (int i = 0; i < 3; ++i) {
            const frame next = camera.next_frame();
            fit(next.view(), screen.canvas());
            screen.present();
            sign.present();
        }
    };
    EXPECT_GT(allocations_in(three_frames), 0);
    EXPECT_EQ(allocations_in(three_frames), 0);
}

TEST(mainline_camera, gives_the_same_colours_in_each_format)
{
    auto camera = open_vivid();
    EXPECT_TRUE(camera.standards().empty());
    EXPECT_EQ(camera.detect_standard(), std::nullopt);
    camera.set_control("test_pattern", 1); // Full bars: white, yellow, cyan, green, magenta, red...
    for (const auto format : {pixel_format::yuyv, pixel_format::nv12, pixel_format::yuv420,
                              pixel_format::rgb24, pixel_format::xrgb8888, pixel_format::rgb565}) {
        EXPECT_EQ(camera.set_format({320, 180}, format).format, format);
        const color red = camera.next_frame().view().color_at({220, 170});
        EXPECT_GT(red.red, 245) << to_string(format);
        EXPECT_LT(red.green + red.blue, 10) << to_string(format);
    }
    EXPECT_TRUE(fails(
        [&] {
            camera.set_format({320, 180}, pixel_format::index4);
        },
        std::errc::invalid_argument, "yuyv"));
}

TEST(mainline_camera, a_format_that_cannot_be_read_is_replaced)
{
    auto camera = open_vivid();
    guest::shell("v4l2-ctl -d " + camera.info().path.native() +
                 " --set-fmt-video=pixelformat=BA81");
    EXPECT_EQ(camera.format().format, pixel_format::uyvy);
    EXPECT_EQ(camera.next_frame().view().format(), pixel_format::uyvy);
}

} // namespace
