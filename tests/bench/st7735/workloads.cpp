// SPDX-License-Identifier: MIT
#include "workloads.hpp"

#include <array>
#include <cmath>

namespace st7735_test {
namespace {

/// A seven-segment digit, five strokes wide and nine high.
void draw_digit(image& picture, int left, int top, int stroke, int digit)
{
    constexpr std::array<unsigned, 10> lit{0x3f, 0x06, 0x5b, 0x4f, 0x66,
                                           0x6d, 0x7d, 0x07, 0x7f, 0x6f};
    constexpr std::array<std::array<int, 4>, 7> segments{{{1, 0, 3, 1},
                                                          {4, 1, 1, 3},
                                                          {4, 5, 1, 3},
                                                          {1, 8, 3, 1},
                                                          {0, 5, 1, 3},
                                                          {0, 1, 1, 3},
                                                          {1, 4, 3, 1}}};
    unsigned bits = lit.at(digit);
    for (const auto& [x, y, width, height] : segments) {
        picture.fill(left + x * stroke, top + y * stroke, width * stroke, height * stroke,
                     (bits & 1U) != 0 ? 0xffe080 : 0x102030);
        bits >>= 1U;
    }
}

void draw_number(image& picture, int left, int top, int stroke, int digits, int value)
{
    for (int place = digits - 1; place >= 0; --place, value /= 10) {
        draw_digit(picture, left + 6 * stroke * place, top, stroke, value % 10);
    }
}

void ticking_clock(image& picture, int frame)
{
    const int seconds = (9 * 60 + 59) * 60 + 45 + frame;
    picture.fill(0, 0, 160, 128, 0x102030);
    draw_number(picture, 4, 46, 4, 2, seconds / 3600);
    draw_number(picture, 58, 46, 4, 2, seconds / 60 % 60);
    draw_number(picture, 112, 46, 4, 2, seconds % 60);
}

void sprites(image& picture, int frame)
{
    const auto bounce = [](int travelled, int room) {
        return std::abs(travelled % (2 * room) - room);
    };
    dice random(5);
    picture.fill_with_noise(random);
    for (int sprite = 0; sprite < 8; ++sprite) {
        const int left = bounce(random.below(288) + frame * (1 + sprite % 3), 144);
        const int top = bounce(random.below(224) + frame * (1 + sprite / 3), 112);
        for (int i = 0; i < 16 * 16; ++i) {
            picture.at(left + i % 16, top + i / 16) = random.color();
        }
    }
}

/// Three readings, each with a bar, over a graph that scrolls.
void dashboard(image& picture, int frame)
{
    const auto reading = [](int channel, int time) {
        return 0.5 + 0.3 * std::sin(time * 0.11 + channel) + 0.15 * std::sin(time * 0.47 * channel);
    };
    picture.fill(0, 0, 160, 128, 0x102030);
    picture.fill(0, 0, 160, 12, 0x3060c0);
    for (int channel = 1; channel <= 3; ++channel) {
        const double value = reading(channel, frame);
        draw_number(picture, 4, 22 * channel - 4, 2, 3, static_cast<int>(1000 * value));
        picture.fill(48, 22 * channel, static_cast<int>(108 * value), 10, 0x40e060);
    }
    for (int x = 0; x < 152; ++x) {
        picture.fill(4 + x, 122 - static_cast<int>(36 * reading(1, frame + x)), 1, 2, 0xffffff);
    }
}

/// Lines of 5x7 glyphs that move up by one line a frame, as a console's do.
void scrolling_text(image& picture, int frame)
{
    picture.fill(0, 0, 160, 128, 0);
    for (int line = 0; line < 16; ++line) {
        dice random(1000 + frame + line);
        const int length = 10 + random.below(17);
        for (int i = 0; i < length * 35; ++i) {
            picture.at(i / 35 * 6 + i % 5, line * 8 + i % 35 / 5) = 0xaaaaaa * random.below(2);
        }
    }
}

workload scattered_noise(int pixels)
{
    return {"noise of " + std::to_string(pixels) + " pixels", [pixels](image& picture, int frame) {
                dice random(frame);
                for (int i = 0; i < pixels; ++i) {
                    picture.pixels[random.below(160 * 128)] = random.color();
                }
            }};
}

void full_motion(image& picture, int frame)
{
    dice random(frame);
    picture.fill_with_noise(random);
}

} // namespace

std::vector<workload> light_workloads()
{
    return {{"clock", ticking_clock}, {"sprites", sprites}, {"dashboard", dashboard}};
}

std::vector<workload> heavy_workloads()
{
    return {scattered_noise(30),
            scattered_noise(300),
            scattered_noise(3000),
            {"scrolling text", scrolling_text},
            {"full motion", full_motion}};
}

} // namespace st7735_test
