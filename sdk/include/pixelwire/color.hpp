// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/export.hpp>

#include <cstdint>
#include <string_view>

namespace pixelwire {

/// An sRGB colour. Alpha is not premultiplied, and 255 is opaque.
struct color {
    std::uint8_t red = 0;
    std::uint8_t green = 0;
    std::uint8_t blue = 0;
    std::uint8_t alpha = 255;

    /// The opaque colour 0xRRGGBB.
    [[nodiscard]] static constexpr color from_rgb(std::uint32_t rgb) noexcept
    {
        return {static_cast<std::uint8_t>(rgb >> 16), static_cast<std::uint8_t>(rgb >> 8),
                static_cast<std::uint8_t>(rgb)};
    }

    /// This colour as 0xRRGGBB.
    [[nodiscard]] constexpr std::uint32_t rgb() const noexcept
    {
        return std::uint32_t{red} << 16 | std::uint32_t{green} << 8 | blue;
    }

    friend constexpr bool operator==(color, color) = default;
};

/// The colours that parse_color() knows by name.
namespace colors {
inline constexpr color black = color::from_rgb(0x000000);
inline constexpr color white = color::from_rgb(0xffffff);
inline constexpr color gray = color::from_rgb(0x808080);
inline constexpr color red = color::from_rgb(0xff0000);
inline constexpr color green = color::from_rgb(0x00ff00);
inline constexpr color blue = color::from_rgb(0x0000ff);
inline constexpr color yellow = color::from_rgb(0xffff00);
inline constexpr color cyan = color::from_rgb(0x00ffff);
inline constexpr color magenta = color::from_rgb(0xff00ff);
inline constexpr color orange = color::from_rgb(0xff8000);
inline constexpr color amber = color::from_rgb(0xffbf00);
} // namespace colors

/// Reads a name from `colors`, `#rgb`, `#rrggbb`, `0xrrggbb` or `rrggbb`, in either case.
/// @throws std::invalid_argument with the accepted forms.
[[nodiscard]] PIXELWIRE_API color parse_color(std::string_view text);

/// A pixel as it is stored: a palette index, a grey level, or a packed word such as RGB565.
enum class pixel_value : std::uint32_t {};

} // namespace pixelwire
