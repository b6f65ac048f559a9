// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/canvas.hpp>
#include <pixelwire/export.hpp>
#include <pixelwire/geometry.hpp>
#include <pixelwire/image_view.hpp>
#include <pixelwire/ink.hpp>

#include <optional>
#include <span>

/// @file
/// Shapes and copies. Each function takes any coordinates, clips to the canvas, records its damage,
/// and takes a time that depends on the canvas's size and not on the shape's. Shapes have the same
/// pixels as in MicroPython's framebuf.

namespace pixelwire {

/// Quarters of an ellipse; combine them with `|`.
enum class quadrants : unsigned {
    top_right = 1,
    top_left = 2,
    bottom_left = 4,
    bottom_right = 8,
    all = 15,
};

[[nodiscard]] constexpr quadrants operator|(quadrants a, quadrants b) noexcept
{
    return static_cast<quadrants>(static_cast<unsigned>(a) | static_cast<unsigned>(b));
}

PIXELWIRE_API void fill(canvas& target, ink pen);
PIXELWIRE_API void draw_pixel(canvas& target, point where, ink pen);

/// `length` pixels to the right, or downwards, from `start`.
PIXELWIRE_API void draw_hline(canvas& target, point start, int length, ink pen);
PIXELWIRE_API void draw_vline(canvas& target, point start, int length, ink pen);

/// Both ends are drawn.
PIXELWIRE_API void draw_line(canvas& target, point from, point to, ink pen);

/// The outline is the outermost pixels of `area`.
PIXELWIRE_API void draw_rect(canvas& target, rect area, ink pen);
PIXELWIRE_API void fill_rect(canvas& target, rect area, ink pen);

/// An ellipse 2 * radii + 1 pixels across. A negative radius draws nothing.
PIXELWIRE_API void draw_ellipse(canvas& target, point center, extent radii, ink pen,
                                quadrants parts = quadrants::all);
PIXELWIRE_API void fill_ellipse(canvas& target, point center, extent radii, ink pen,
                                quadrants parts = quadrants::all);

/// A closed polygon, moved by `offset`. It may be concave or cross itself; filling is even-odd.
PIXELWIRE_API void draw_polygon(canvas& target, std::span<const point> corners, ink pen,
                                point offset = {});
PIXELWIRE_API void fill_polygon(canvas& target, std::span<const point> corners, ink pen,
                                point offset = {});

PIXELWIRE_API void draw_triangle(canvas& target, point a, point b, point c, ink pen);
PIXELWIRE_API void fill_triangle(canvas& target, point a, point b, point c, ink pen);

/// Moves the contents right by `dx` and down by `dy`. What is uncovered keeps its old pixels.
PIXELWIRE_API void scroll(canvas& target, int dx, int dy);

/// Copies `source`, unscaled, with its top left corner at `where`. Colours are converted, and
/// rgba32 is blended by its alpha. Source pixels that equal `key` are left out. The source may be
/// a view of the target. An indexed source in the target's format keeps its indices if it has the
/// same palette, or none.
PIXELWIRE_API void blit(canvas& target, const image_view& source, point where = {},
                        std::optional<ink> key = std::nullopt);

/// Copies stored values whatever colours they stand for, as MicroPython's blit does: row by row
/// from the top left, even if the source is the target. With a `map`, a value n becomes map[n], and
/// is left out if there is none. Values that then equal `key` are left out.
/// @throws std::invalid_argument if the source is video.
PIXELWIRE_API void blit_values(canvas& target, const image_view& source, point where = {},
                               std::optional<pixel_value> key = std::nullopt,
                               std::span<const pixel_value> map = {});

} // namespace pixelwire
