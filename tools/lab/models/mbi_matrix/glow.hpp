// SPDX-License-Identifier: MIT
#pragma once

#include "picture.hpp"

#include <array>
#include <vector>

namespace lab::leds {

enum color { red, green, blue };

/// What a grid of LEDs emits: for each LED and colour, the share of the time at full current.
/// A board of one colour uses `red`.
struct light {
    int width = 0;
    int height = 0;
    std::vector<std::array<double, 3>> duty;

    light(int columns, int rows) : width(columns), height(rows), duty(std::size_t(columns) * rows)
    {
    }

    std::array<double, 3>& at(int x, int y) { return duty[std::size_t(y) * width + x]; }
    const std::array<double, 3>& at(int x, int y) const { return duty[std::size_t(y) * width + x]; }
};

/// How a board looks to a camera.
struct appearance {
    double full_duty = 1;                      ///< exposed as full brightness
    std::array<std::array<int, 3>, 3> tints{}; ///< the sRGB colour of each kind of die
};

/// Draws round lenses on a dark board, each with a hot centre and a halo.
picture photograph(const light& emitted, const appearance& look);

} // namespace lab::leds
