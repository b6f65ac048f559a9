// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/canvas.hpp>
#include <pixelwire/color.hpp>

namespace pixelwire {

/// What to draw with: a colour, which the canvas matches as well as it can, or an exact stored
/// value such as a palette index. Either converts to an ink by itself. Ink covers; it does not
/// blend.
class ink {
public:
    constexpr ink(color wanted) noexcept : color_(wanted) {}
    constexpr ink(pixel_value value) noexcept : value_(value), exact_(true) {}

    /// Whether this ink is a value() rather than a wanted() colour.
    [[nodiscard]] constexpr bool is_exact() const noexcept { return exact_; }
    [[nodiscard]] constexpr pixel_value value() const noexcept { return value_; }
    [[nodiscard]] constexpr color wanted() const noexcept { return color_; }

    /// The value that this ink leaves on `target`.
    [[nodiscard]] pixel_value on(const canvas& target) const noexcept
    {
        return exact_ ? value_ : target.encode(color_);
    }

private:
    color color_;
    pixel_value value_{};
    bool exact_ = false;
};

} // namespace pixelwire
