// SPDX-License-Identifier: MIT
#pragma once

namespace pixelwire {

/// Which light a device can give.
enum class color_channels {
    rgb,
    red_green, ///< No blue. What is blue in a picture is shown by its brightness, in both colours.
    mono,      ///< One colour. A picture is shown by its brightness.
};

/// What a device really shows, where that is less than its pixel format can hold.
struct color_depth {
    color_channels channels = color_channels::rgb;
    int bits = 8; ///< In each channel, 1 to 8.

    /// A panel driven with 12 bits a pixel.
    [[nodiscard]] static constexpr color_depth rgb444() noexcept
    {
        return {color_channels::rgb, 4};
    }
    [[nodiscard]] static constexpr color_depth red_green(int bits = 1) noexcept
    {
        return {color_channels::red_green, bits};
    }
    [[nodiscard]] static constexpr color_depth mono(int bits = 1) noexcept
    {
        return {color_channels::mono, bits};
    }

    friend constexpr bool operator==(color_depth, color_depth) = default;
};

} // namespace pixelwire
