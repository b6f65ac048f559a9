// SPDX-License-Identifier: MIT
#include "glow.hpp"

#include <algorithm>
#include <cmath>

namespace lab::leds {
namespace {

constexpr int board_grey = 9;
constexpr int lens_grey = 24;
constexpr double lens_radius = 0.38; // in pitches

/// One LED's mark on the picture, two pitches square, in 256ths. Whole numbers keep the drawing
/// quick under emulation.
struct sprite {
    struct texel {
        int lens = 0;
        int tint = 0;
        int white = 0;
    };

    explicit sprite(int pitch) : size(2 * pitch)
    {
        for (int y = 0; y < size; ++y) {
            for (int x = 0; x < size; ++x) {
                const double r = std::hypot(x + 0.5 - pitch, y + 0.5 - pitch) / pitch;
                const double lens = std::clamp((lens_radius - r) * pitch + 0.5, 0.0, 1.0);
                const double body = 1 - 0.25 * std::pow(r / lens_radius, 2);
                const double halo = 0.55 * std::pow(std::max(0.0, 1 - r), 2.5);
                texels.push_back({int(256 * lens), int(256 * (lens * body + (1 - lens) * halo)),
                                  int(110 * std::exp(-r * r / 0.025))});
            }
        }
    }

    int size;
    std::vector<texel> texels;
};

std::array<int, 3> expose(const std::array<double, 3>& duty, const appearance& look)
{
    std::array<int, 3> rgb{};
    for (int die = 0; die < 3; ++die) {
        const double value = std::pow(std::min(1.0, duty.at(die) / look.full_duty), 1 / 2.2);
        for (int channel = 0; channel < 3; ++channel) {
            rgb.at(channel) += int(value * look.tints.at(die).at(channel));
        }
    }
    for (int& channel : rgb) {
        channel = std::min(channel, 255);
    }
    return rgb;
}

void stamp(picture& photo, const sprite& mark, int left, int top, const std::array<int, 3>& rgb)
{
    const int peak = std::ranges::max(rgb);
    const int white = peak * peak / 255;
    const auto* texel = mark.texels.data();
    for (int y = top; y < top + mark.size; ++y) {
        auto* out = &photo.rgb[(std::size_t(y) * photo.width + left) * 3];
        for (int x = 0; x < mark.size; ++x, ++texel, out += 3) {
            if (peak == 0 && texel->lens == 0) {
                continue;
            }
            const int grey = texel->lens * lens_grey + texel->white * white;
            for (int channel = 0; channel < 3; ++channel) {
                out[channel] =
                    std::min(255, out[channel] + (grey + texel->tint * rgb[channel]) / 256);
            }
        }
    }
}

} // namespace

picture photograph(const light& emitted, const appearance& look)
{
    const int pitch = std::clamp(1280 / emitted.width, 6, 16);
    const sprite mark(pitch);

    picture photo{(emitted.width + 1) * pitch, (emitted.height + 1) * pitch, {}};
    photo.rgb.assign(std::size_t(photo.width) * photo.height * 3, board_grey);
    for (int y = 0; y < emitted.height; ++y) {
        for (int x = 0; x < emitted.width; ++x) {
            stamp(photo, mark, x * pitch, y * pitch, expose(emitted.at(x, y), look));
        }
    }
    return photo;
}

} // namespace lab::leds
