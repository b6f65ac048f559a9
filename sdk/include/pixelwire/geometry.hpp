// SPDX-License-Identifier: MIT
#pragma once

#include <algorithm>
#include <cstdint>

namespace pixelwire {

/// A pixel's position. The origin is the top left corner, and y grows downwards.
struct point {
    int x = 0;
    int y = 0;

    friend constexpr bool operator==(point, point) = default;
};

/// A width and a height in pixels.
struct extent {
    int width = 0;
    int height = 0;

    [[nodiscard]] constexpr bool empty() const noexcept { return width <= 0 || height <= 0; }

    friend constexpr bool operator==(extent, extent) = default;
};

/// The pixels from (x, y) up to, and not including, (right(), bottom()).
struct rect {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;

    [[nodiscard]] constexpr std::int64_t right() const noexcept { return std::int64_t{x} + width; }
    [[nodiscard]] constexpr std::int64_t bottom() const noexcept
    {
        return std::int64_t{y} + height;
    }
    [[nodiscard]] constexpr extent size() const noexcept { return {width, height}; }
    [[nodiscard]] constexpr bool empty() const noexcept { return size().empty(); }

    [[nodiscard]] constexpr bool contains(point p) const noexcept
    {
        return p.x >= x && p.x < right() && p.y >= y && p.y < bottom();
    }

    friend constexpr bool operator==(rect, rect) = default;
};

/// The pixels that are in both rectangles, or `rect{}` if there are none.
[[nodiscard]] constexpr rect intersection(rect a, rect b) noexcept
{
    const int x = std::max(a.x, b.x);
    const int y = std::max(a.y, b.y);
    const std::int64_t width = std::min(a.right(), b.right()) - x;
    const std::int64_t height = std::min(a.bottom(), b.bottom()) - y;
    if (width <= 0 || height <= 0)
        return {};
    return {x, y, static_cast<int>(width), static_cast<int>(height)};
}

/// The smallest rectangle round both, which must be at most INT_MAX across. Empty ones are ignored.
[[nodiscard]] constexpr rect bounding_box(rect a, rect b) noexcept
{
    if (a.empty() || b.empty())
        return a.empty() ? b : a;
    const int x = std::min(a.x, b.x);
    const int y = std::min(a.y, b.y);
    return {x, y, static_cast<int>(std::max(a.right(), b.right()) - x),
            static_cast<int>(std::max(a.bottom(), b.bottom()) - y)};
}

} // namespace pixelwire
