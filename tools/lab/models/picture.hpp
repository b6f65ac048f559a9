// SPDX-License-Identifier: MIT
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace lab {

/// Rows from the top, three bytes a pixel.
struct picture {
    int width = 0;
    int height = 0;
    std::vector<std::uint8_t> rgb;

    /// The pixel as 0xRRGGBB.
    std::uint32_t at(int x, int y) const
    {
        const auto* pixel = &rgb.at((static_cast<std::size_t>(y) * width + x) * 3);
        return pixel[0] << 16U | pixel[1] << 8U | pixel[2];
    }

    bool operator==(const picture&) const = default;
};

/// Binary PPM, the form in which pictures leave the daemon.
std::string to_ppm(const picture& source);
picture from_ppm(const std::string& ppm);

} // namespace lab
