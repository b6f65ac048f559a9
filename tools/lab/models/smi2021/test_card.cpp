// SPDX-License-Identifier: MIT
#include "test_card.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace lab::smi2021 {
namespace {

struct ycbcr {
    std::uint8_t y;
    std::uint8_t cb = 128;
    std::uint8_t cr = 128;
};

constexpr ycbcr card_white{235};
constexpr ycbcr card_black{16};
/// Yellow, cyan, green, magenta, red and blue at 75 %.
constexpr std::array<ycbcr, 6> colour_bars{{{162, 44, 142},
                                            {131, 156, 44},
                                            {112, 72, 58},
                                            {84, 184, 198},
                                            {65, 100, 212},
                                            {35, 212, 114}}};

// The card is laid out in square pixels, 768 by 576, from its centre.
constexpr int circle_radius = 252;
constexpr int grid_pitch = 48;
constexpr int track_top = 96;
constexpr int track_bottom = 144;

bool in_title(int x, int y)
{
    // Nine letters of five columns, with the top row in bit 0.
    constexpr std::uint8_t columns[9][5] = {
        {0x7f, 0x09, 0x09, 0x09, 0x06}, {0x00, 0x41, 0x7f, 0x41, 0x00},
        {0x63, 0x14, 0x08, 0x14, 0x63}, {0x7f, 0x49, 0x49, 0x49, 0x41},
        {0x7f, 0x40, 0x40, 0x40, 0x40}, {0x7f, 0x20, 0x18, 0x20, 0x7f},
        {0x00, 0x41, 0x7f, 0x41, 0x00}, {0x7f, 0x09, 0x19, 0x29, 0x46},
        {0x7f, 0x49, 0x49, 0x49, 0x41}};
    constexpr int dot = 8;
    x += 53 * dot / 2;
    y += 7 * dot / 2;
    if (x < 0 || x >= 53 * dot || y < 0 || y >= 7 * dot || x / dot % 6 == 5) {
        return false;
    }
    return (columns[x / dot / 6][x / dot % 6] >> y / dot & 1) != 0;
}

ycbcr inside_circle(int x, int y)
{
    const int sixth = std::clamp((x + circle_radius) * 3 / circle_radius, 0, 5);
    if (y < -192) {
        return card_white;
    }
    if (y < -156) {
        return (x + 10 * 36) / 36 % 2 == 0 ? card_black : ycbcr{180};
    }
    if (y < -48) {
        return colour_bars.at(sixth);
    }
    if (y < 48) {
        return in_title(x, y) ? card_white : card_black;
    }
    if (y < track_top) {
        return {static_cast<std::uint8_t>(16 + 219 * sixth / 5)};
    }
    if (y < track_bottom) {
        return card_black;
    }
    if (y < 192) {
        return (x + circle_radius) / (12 - 2 * sixth) % 2 == 0 ? card_white : card_black;
    }
    return colour_bars.at(std::abs(x) < 24 ? 4 : 0);
}

ycbcr card_colour(int x, int y)
{
    if (x * x + y * y < circle_radius * circle_radius) {
        return inside_circle(x, y);
    }
    if (std::abs(x) >= 360 || std::abs(y) >= 264) {
        return ((x + 408) / grid_pitch + (y + 312) / grid_pitch) % 2 == 0 ? card_white : card_black;
    }
    if (std::abs(x) > 265 && std::abs(x) < 311 && std::abs(y) < 215) {
        constexpr std::array<ycbcr, 4> flanks{
            {{125, 128, 80}, {125, 80, 128}, {125, 128, 176}, {125, 176, 128}}};
        return flanks.at((y < 0 ? 0 : 2) + (x < 0 ? 0 : 1));
    }
    const bool on_grid = (x + 409) % grid_pitch < 3 || (y + 313) % grid_pitch < 2;
    return on_grid ? card_white : ycbcr{100};
}

std::vector<std::uint8_t> draw_card_row(int y)
{
    std::vector<std::uint8_t> row(row_bytes);
    for (int x = 0; x < 720; ++x) {
        const auto colour = card_colour((x - 360) * 16 / 15, y);
        row[2 * x] = x % 2 == 0 ? colour.cb : colour.cr;
        row[2 * x + 1] = colour.y;
    }
    return row;
}

} // namespace

const std::uint8_t* test_card::row(std::int64_t frame, int row, int height)
{
    // Both fields show the same rows, so nothing flickers.
    const int pair = row / 2 * card_rows / height;
    const int y = 2 * pair - card_rows / 2;
    auto& still = drawn_.at(pair);
    if (still.empty()) {
        still = draw_card_row(y);
    }
    if (y < track_top + 6 || y >= track_bottom - 6) {
        return still.data();
    }

    constexpr int block_width = 40;
    constexpr int swing_frames = 50;
    static const auto swing = [] {
        std::array<int, swing_frames> left{};
        for (int i = 0; i < swing_frames; ++i) {
            const double angle = 2 * std::numbers::pi * i / swing_frames;
            left.at(i) = 360 - block_width / 2 + static_cast<int>(170 * std::sin(angle));
        }
        return left;
    }();
    const int left = swing.at(frame % swing_frames);
    std::ranges::copy(still, moving_.begin());
    for (int x = left; x < left + block_width; ++x) {
        moving_[2 * x + 1] = card_white.y;
    }
    return moving_.data();
}

} // namespace lab::smi2021
