// SPDX-License-Identifier: MIT
#include "support.hpp"

#include <cstring>
#include <random>

#include <fcntl.h>
#include <libdrm/drm.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

namespace {

void scribble(canvas& target, std::mt19937& random)
{
    const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
    for (int count = 1 + below(3); count > 0; --count)
        fill_rect(target,
                  {below(target.width()), below(target.height()), 1 + below(50), 1 + below(50)},
                  color::from_rgb(random() & 0xffffff));
}

/// A copy of the XRGB8888 buffer that a card's first CRTC shows, taken through a second client.
image scanned_out(const device_info& card, std::uint32_t& framebuffer)
{
    const int fd = ::open(card.path.c_str(), O_RDWR);
    drm_mode_crtc crtc{};
    drm_mode_card_res resources{.crtc_id_ptr = reinterpret_cast<std::uintptr_t>(&crtc.crtc_id),
                                .count_crtcs = 1};
    EXPECT_EQ(::ioctl(fd, DRM_IOCTL_MODE_GETRESOURCES, &resources), 0);
    EXPECT_EQ(::ioctl(fd, DRM_IOCTL_MODE_GETCRTC, &crtc), 0);
    drm_mode_fb_cmd buffer{.fb_id = framebuffer = crtc.fb_id};
    EXPECT_EQ(::ioctl(fd, DRM_IOCTL_MODE_GETFB, &buffer), 0);
    drm_mode_map_dumb place{.handle = buffer.handle};
    EXPECT_EQ(::ioctl(fd, DRM_IOCTL_MODE_MAP_DUMB, &place), 0);
    const std::size_t length = std::size_t{buffer.pitch} * buffer.height;
    void* const memory =
        ::mmap(nullptr, length, PROT_READ, MAP_SHARED, fd, static_cast<off_t>(place.offset));
    image copy(image_view({static_cast<std::byte*>(memory), length}, card.size,
                          pixel_format::xrgb8888, buffer.pitch));
    ::munmap(memory, length);
    ::close(fd);
    return copy;
}

TEST(display, the_glass_follows_the_canvas_in_native_and_converted_formats)
{
    auto screen = display::open_first();
    EXPECT_EQ(screen.canvas().format(), pixel_format::rgb565);
    std::mt19937 random(6);
    for (const auto format :
         {pixel_format::rgb565, pixel_format::xrgb8888, pixel_format::index8, pixel_format::index4,
          pixel_format::index1_vertical, pixel_format::rgb24}) {
        screen.set_format(format);
        for (int round = 0; round < 5; ++round) {
            scribble(screen.canvas(), random);
            screen.present();
        }
        EXPECT_TRUE(glass_shows(screen.canvas().view())) << to_string(format);
    }
}

TEST(display, what_is_transparent_shows_black_and_not_the_picture_before)
{
    auto screen = display::open_first();
    screen.set_format(pixel_format::rgba32);
    for (const color shade : {colors::red, colors::red, color{0, 0, 0, 0}}) {
        fill(screen.canvas(), shade);
        screen.present();
        EXPECT_TRUE(glass_shows(screen.canvas().view()));
    }
}

TEST(display, a_new_palette_recolours_what_is_drawn)
{
    auto screen = display::open_first();
    screen.set_palette({colors::black, colors::red});
    fill_rect(screen.canvas(), {0, 0, 9, 9}, pixel_value{1});
    screen.present();
    EXPECT_TRUE(glass_shows(screen.canvas().view()));
    screen.set_palette({colors::blue, colors::green});
    screen.present();
    EXPECT_EQ(screen.canvas().view().color_at({8, 8}), colors::green);
    EXPECT_TRUE(glass_shows(screen.canvas().view()));
}

TEST(display, only_the_reported_damage_is_sent)
{
    auto screen = display::open_first();
    screen.present();
    screen.present();
    lab::ask({"panel", "clear"});
    screen.canvas().bytes()[0] = std::byte{0xff};
    fill_rect(screen.canvas(), {100, 100, 4, 4}, colors::white);
    screen.present();
    EXPECT_EQ(lab::ask_figures({"panel", "stats"}).at("pixels"), 16);
    EXPECT_TRUE(screen.canvas().damage().empty());
}

TEST(display, a_mainline_card_flips_between_two_whole_buffers)
{
    auto screen = display::open(list_devices(device_kind::display).back().name);
    ASSERT_EQ(screen.size(), (extent{640, 480}));
    EXPECT_GT(screen.refresh_rate(), 50);
    std::mt19937 random(7);
    std::array<std::uint32_t, 4> shown{};
    for (std::uint32_t& framebuffer : shown) {
        scribble(screen.canvas(), random);
        screen.present();
        const image wanted(screen.canvas().view());
        EXPECT_EQ(std::memcmp(scanned_out(screen.info(), framebuffer).bytes().data(),
                              wanted.bytes().data(), wanted.bytes().size()),
                  0);
    }
    EXPECT_NE(shown[0], shown[1]);
    EXPECT_EQ(shown[0], shown[2]);

    screen.set_palette({colors::cyan}); // This card has no C8.
    screen.present();
    EXPECT_EQ(scanned_out(screen.info(), shown[0]).view().color_at({639, 479}), colors::cyan);
}

TEST(display, a_kept_picture_outlasts_the_display)
{
    image last;
    {
        auto screen = display::open("spi0.0");
        fill(screen.canvas(), colors::magenta);
        draw_line(screen.canvas(), {0, 0}, {159, 127}, colors::green);
        screen.present();
        ASSERT_TRUE(screen.keep_picture());
        last = image(screen.canvas().view());
    }
    EXPECT_TRUE(glass_shows(last.view()));
}

TEST(display, brightness_reaches_the_backlight)
{
    auto screen = display::open_first();
    screen.present();
    screen.set_brightness(40);
    EXPECT_EQ(screen.brightness(), 40);
    EXPECT_NEAR(lab::ask_figures({"panel", "stats"}).at("backlight"), 0.4, 0.01);
    EXPECT_TRUE(
        fails([&] { screen.set_brightness(101); }, std::errc::invalid_argument, "0 to 100"));
    screen.set_brightness(100);
    EXPECT_TRUE(fails([] { (void)display::open("spi0.1").brightness(); }, std::errc::not_supported,
                      "backlight"));
}

TEST(display, a_12_bit_panel_tells_its_canvas)
{
    EXPECT_EQ(display::open("spi0.2").canvas().depth(), color_depth::rgb444());
    EXPECT_EQ(display::open("spi0.0").canvas().depth(), color_depth{});
}

TEST(display, a_second_opener_is_told_who_has_it)
{
    const auto first = display::open_first();
    EXPECT_TRUE(fails([] { (void)display::open_first(); }, std::errc::device_or_resource_busy,
                      "another program holds the card"));
}

TEST(display, a_flip_that_timed_out_does_not_upset_the_next)
{
    auto screen = display::open_first();
    fill(screen.canvas(), colors::red);
    EXPECT_TRUE(fails([&] { screen.present(0ms); }, std::errc::timed_out, "cannot present"));
    fill(screen.canvas(), colors::blue);
    screen.present(forever);
    EXPECT_TRUE(glass_shows(screen.canvas().view()));
}

} // namespace
