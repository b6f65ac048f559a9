// SPDX-License-Identifier: MIT
#include "support/bench.hpp"

#include <pixelwire/graphics.hpp>

#include <gif_lib.h>
#include <malloc.h>
extern "C" {
#include <libswscale/swscale.h>
}

#include <cmath>
#include <iostream>

namespace {

using namespace pixelwire;

constexpr extent video_size{720, 576};
constexpr extent panel_size{160, 128};
constexpr std::size_t video_stride = std::size_t{2} * video_size.width;

/// The lab's clock advances by a nanosecond for each instruction. The least of a few runs leaves
/// out set-up and interrupts.
template <class Work>
double million_instructions(int runs, const Work& work)
{
    std::chrono::duration<double, std::milli> least = std::chrono::hours(1);
    for (int run = 0; run < runs; ++run) {
        const auto start = std::chrono::steady_clock::now();
        work();
        least = std::min<decltype(least)>(least, std::chrono::steady_clock::now() - start);
    }
    return least.count();
}

using triple = std::array<double, 3>;

/// Colour bars with a grid, and a zone plate, whose fine rings show up aliasing.
triple test_card(int x, int y)
{
    if (y >= video_size.height / 2) {
        const double level =
            128 + 100 * std::cos((std::pow(x - 360, 2) + std::pow(y - 432, 2)) / 400);
        return {level, level, level};
    }
    const int bar = x % 48 < 2 || y % 48 < 2 ? 7 : 7 - x * 8 / video_size.width;
    return {191.0 * (bar >> 1 & 1), 191.0 * (bar >> 2), 191.0 * (bar & 1)};
}

/// Waves whose strength falls with their frequency, as in a photograph.
triple soft_scene(int x, int y)
{
    triple rgb{128, 128, 128};
    for (int octave = 0; octave < 8; ++octave) {
        const double phase =
            (x * std::cos(octave * 2.4) + y * std::sin(octave * 2.4)) * (1 << octave) / 100;
        for (int channel = 0; channel < 3; ++channel)
            rgb[channel] +=
                40 * std::pow(0.65, octave) * std::sin(phase + 2.0 * channel / (1 + octave));
    }
    return rgb;
}

/// BT.601, limited range.
std::vector<std::uint8_t> to_uyvy(triple (*picture)(int, int))
{
    const auto luma_of = [](const triple& rgb) {
        return 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
    };
    std::vector<std::uint8_t> bytes;
    for (int y = 0; y < video_size.height; ++y) {
        for (int x = 0; x < video_size.width; ++x) {
            const double luma = luma_of(picture(x, y));
            const triple pair = picture(x / 2 * 2, y);
            const double chroma =
                x % 2 == 0 ? (pair[2] - luma_of(pair)) / 1.772 : (pair[0] - luma_of(pair)) / 1.402;
            bytes.push_back(static_cast<std::uint8_t>(std::lround(128 + chroma * 224 / 255)));
            bytes.push_back(static_cast<std::uint8_t>(std::lround(16 + luma * 219 / 255)));
        }
    }
    return bytes;
}

/// The exact mean of the video under one of the panel's pixels, in floating point.
triple area_average(const std::vector<std::uint8_t>& uyvy, point where)
{
    constexpr int parts = 9; // A panel pixel is 9 half-pixels of video each way.
    triple sum{};
    for (int i = 0; i < parts * parts; ++i) {
        const std::size_t x = (where.x * parts + i % parts) / 2;
        const std::uint8_t* row = &uyvy[(where.y * parts + i / parts) / 2 * video_stride];
        const std::uint8_t* pair = row + x / 2 * 4;
        sum = {sum[0] + row[2 * x + 1] - 16, sum[1] + pair[0] - 128, sum[2] + pair[2] - 128};
    }
    const double luma = sum[0] * 255 / 219 / (parts * parts);
    const double blue = luma + 1.772 * sum[1] * 255 / 224 / (parts * parts);
    const double red = luma + 1.402 * sum[2] * 255 / 224 / (parts * parts);
    return {red, (luma - 0.299 * red - 0.114 * blue) / 0.587, blue};
}

double psnr(const std::vector<std::uint8_t>& uyvy, const canvas& panel)
{
    double squares = 0;
    for (int y = 0; y < panel.height(); ++y) {
        for (int x = 0; x < panel.width(); ++x) {
            const triple exact = area_average(uyvy, {x, y});
            const color shown = panel.view().color_at({x, y});
            const std::array channels{shown.red, shown.green, shown.blue};
            for (std::size_t i = 0; i < channels.size(); ++i)
                squares += std::pow(std::clamp(exact[i], 0.0, 255.0) - channels[i], 2);
        }
    }
    return 10 * std::log10(255.0 * 255 * 3 * panel.width() * panel.height() / squares);
}

void compare_scaling(const std::string& name, triple (*picture)(int, int), bool timed)
{
    const std::string peer = "libswscale bilinear";
    const auto uyvy = to_uyvy(picture);
    const image_view frame =
        image_view(std::as_bytes(std::span(uyvy)), video_size, pixel_format::uyvy)
            .with_video({.fields = field_order::top_first});
    canvas ours(panel_size, pixel_format::rgb565);
    const double our_cost = million_instructions(9, [&] { fit(frame, ours); });

    const std::unique_ptr<SwsContext, void (*)(SwsContext*)> context(
        sws_getContext(video_size.width, video_size.height, AV_PIX_FMT_UYVY422, panel_size.width,
                       panel_size.height, AV_PIX_FMT_RGB565LE, SWS_BILINEAR, nullptr, nullptr,
                       nullptr),
        sws_freeContext);
    if (!context)
        throw std::runtime_error("libswscale refused the conversion");
    canvas theirs(panel_size, pixel_format::rgb565);
    const std::array<const std::uint8_t*, 4> input{uyvy.data()};
    const std::array<std::uint8_t*, 4> output{
        reinterpret_cast<std::uint8_t*>(theirs.bytes().data())};
    const std::array<int, 4> input_strides{static_cast<int>(video_stride)};
    const std::array<int, 4> output_strides{static_cast<int>(theirs.stride())};
    const double their_cost = million_instructions(9, [&] {
        sws_scale(context.get(), input.data(), input_strides.data(), 0, video_size.height,
                  output.data(), output_strides.data());
    });

    if (timed)
        bench::report({.name = "720x576 UYVY to 160x128 RGB565: work",
                       .unit = "million instructions",
                       .value = our_cost,
                       .peer = peer,
                       .peer_value = their_cost,
                       .at_most = their_cost / 2});
    const double their_psnr = psnr(uyvy, theirs);
    bench::report({.name = "720x576 UYVY to 160x128 RGB565: PSNR of " + name,
                   .unit = "dB",
                   .value = psnr(uyvy, ours),
                   .peer = peer,
                   .peer_value = their_psnr,
                   .at_least = their_psnr - 1});
}

void write_gif(const std::filesystem::path& path, int frames)
{
    std::array<GifColorType, 16> colors{};
    for (std::size_t i = 0; i < colors.size(); ++i) {
        const color entry = palette::meowbit()[i];
        colors[i] = {entry.red, entry.green, entry.blue};
    }
    const ColorMapObject table{static_cast<int>(colors.size()), 4, false, colors.data()};
    GifFileType* gif = EGifOpenFileName(path.c_str(), false, nullptr);
    bool good = gif != nullptr &&
                EGifPutScreenDesc(gif, panel_size.width, panel_size.height, 4, 0, &table) == GIF_OK;
    std::vector<GifPixelType> pixels(std::size_t{panel_size.width} * panel_size.height);
    for (int frame = 0; good && frame < frames; ++frame) {
        for (std::size_t i = 0; i < pixels.size(); ++i)
            pixels[i] = ((i % panel_size.width + frame % 100) / 5 ^ i / panel_size.width / 3) %
                        colors.size();
        good = EGifPutImageDesc(gif, 0, 0, panel_size.width, panel_size.height, false, nullptr) ==
                   GIF_OK &&
               EGifPutLine(gif, pixels.data(), static_cast<int>(pixels.size())) == GIF_OK;
    }
    if (!good || EGifCloseFile(gif, nullptr) != GIF_OK)
        throw std::runtime_error("cannot write " + path.string());
}

struct playing_cost {
    double work = 0;
    double heap_kib = 0;
};

playing_cost play_gif(int frames)
{
    const auto path = std::filesystem::temp_directory_path() / "graphics-bench.gif";
    write_gif(path, frames);
    const auto heap_kib = [] {
        return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd) / 1024;
    };
    const double before = heap_kib();
    playing_cost cost;
    cost.work = million_instructions(1, [&] {
        auto clip = animation::open(path);
        while (clip.next())
            cost.heap_kib = std::max(cost.heap_kib, heap_kib() - before);
    });
    std::filesystem::remove(path);
    return cost;
}

void compare_gif_lengths()
{
    const std::string peer = "the same with 100 frames";
    play_gif(1); // Pages in the code.
    const playing_cost brief = play_gif(100);
    const playing_cost lengthy = play_gif(1000);
    bench::report({.name = "GIF of 1000 frames: work",
                   .unit = "million instructions",
                   .value = lengthy.work,
                   .peer = peer,
                   .peer_value = brief.work,
                   .at_most = brief.work * 10});
    bench::report({.name = "GIF of 1000 frames: peak heap",
                   .unit = "KiB",
                   .value = lengthy.heap_kib,
                   .peer = peer,
                   .peer_value = brief.heap_kib,
                   .at_most = brief.heap_kib});
}

} // namespace

int main()
{
    try {
        compare_scaling("a test card", test_card, true);
        compare_scaling("a soft scene", soft_scene, false);
        compare_gif_lengths();
    } catch (const std::exception& error) {
        std::cerr << "graphics-bench: " << error.what() << '\n';
        return 1;
    }
    return 0;
}
