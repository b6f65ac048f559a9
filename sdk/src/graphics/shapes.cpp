// SPDX-License-Identifier: MIT
#include "canvas_state.hpp"

#include <pixelwire/draw.hpp>

#include <cstdlib>
#include <utility>

// Each shape has a closed form for its pixel in any one row or column, so that only the rows and
// columns on the canvas are visited. Coordinates are 64-bit, where no sum of two ints overflows.
namespace pixelwire {
namespace {

using coord = std::int64_t;

/// The whole numbers from `first` to `last`, both included.
struct interval {
    coord first;
    coord last;
};

/// The distances from `origin` in `direction` (1 or -1), up to `limit`, that land in [0, size).
interval visible_steps(coord origin, int direction, coord limit, int size)
{
    const coord first = direction > 0 ? -origin : origin - (size - 1);
    return {std::max<coord>(first, 0), std::min(first + size - 1, limit)};
}

/// Paints clipped boxes in one ink, and reports the box round them as damage when it is done.
class painter {
public:
    painter(canvas& target, ink pen)
        : target_(target), pixels_(detail::canvas_state::of(target).pixels), size_(target.size()),
          value_(static_cast<std::uint32_t>(pen.on(target)))
    {
    }
    painter(const painter&) = delete;
    painter& operator=(const painter&) = delete;
    ~painter() { target_.add_damage(painted_); }

    [[nodiscard]] extent size() const { return size_; }

    void box(interval columns, interval rows)
    {
        const coord left = std::max<coord>(columns.first, 0);
        const coord top = std::max<coord>(rows.first, 0);
        const coord right = std::min<coord>(columns.last, size_.width - 1);
        const coord bottom = std::min<coord>(rows.last, size_.height - 1);
        if (left > right || top > bottom)
            return;
        const rect area{static_cast<int>(left), static_cast<int>(top),
                        static_cast<int>(right - left + 1), static_cast<int>(bottom - top + 1)};
        pixels_.fill(area, value_);
        painted_ = bounding_box(painted_, area);
    }

    void dot(coord x, coord y) { box({x, x}, {y, y}); }

private:
    canvas& target_;
    detail::surface pixels_;
    extent size_;
    std::uint32_t value_;
    rect painted_;
};

/// Bresenham's line, with ties going towards its end.
void paint_line(painter& out, point from, point to, point offset)
{
    const coord x = coord{from.x} + offset.x;
    const coord y = coord{from.y} + offset.y;
    const int x_direction = to.x > from.x ? 1 : -1;
    const int y_direction = to.y > from.y ? 1 : -1;
    const coord dx = std::abs(coord{to.x} - from.x);
    const coord dy = std::abs(coord{to.y} - from.y);
    const bool steep = dy > dx;
    const std::uint64_t length = std::max<coord>({dx, dy, 1});
    const std::uint64_t rise = std::min(dx, dy);

    const interval steps = steep ? visible_steps(y, y_direction, dy, out.size().height)
                                 : visible_steps(x, x_direction, dx, out.size().width);
    for (coord along = steps.first; along <= steps.last; ++along) {
        const auto across = static_cast<coord>((rise * along + length / 2) / length);
        out.dot(x + x_direction * (steep ? across : along),
                y + y_direction * (steep ? along : across));
    }
}

/// Where the edge from `a` to `b` crosses `row`: found in 32nds of a pixel, then rounded.
coord edge_crossing(point a, point b, coord row)
{
    const std::uint64_t height = std::abs(coord{b.y} - a.y);
    const std::uint64_t run =
        static_cast<std::uint64_t>(std::abs(coord{b.x} - a.x)) * std::abs(row - a.y);
    const auto fine = static_cast<coord>(run / height * 32 + run % height * 32 / height);
    return (coord{a.x} * 32 + (b.x > a.x ? fine : -fine) + 16) / 32;
}

/// A product as its high and low halves; 32-bit targets have no 128-bit type.
std::pair<std::uint64_t, std::uint64_t> wide_product(std::uint64_t a, std::uint64_t b)
{
    constexpr std::uint64_t half = 0xffffffff;
    const std::uint64_t first = (a >> 32) * (b & half) + ((a & half) * (b & half) >> 32);
    const std::uint64_t second = (a & half) * (b >> 32) + (first & half);
    return {(a >> 32) * (b >> 32) + (first >> 32) + (second >> 32), a * b};
}

/// The largest n in [0, limit] for which `holds`, which is taken to be true of 0 and to fail for
/// good.
template <class Predicate>
coord last_where(coord limit, Predicate holds)
{
    coord low = 0;
    while (low < limit) {
        const coord middle = (low + limit + 1) / 2;
        if (holds(middle))
            low = middle;
        else
            limit = middle - 1;
    }
    return low;
}

/// The part of a quarter ellipse from the end of radius `a` to where its slope is 45 degrees, as
/// the midpoint algorithm draws it: one pixel for each step along radius `b`.
class ellipse_arc {
public:
    ellipse_arc(coord a, coord b)
        : a_(a), b_(b), last_step_(last_where(a == 0 ? 0 : b, [this](coord step) {
              return wide_product(b_ * b_, reach(step)) >= wide_product(a_ * a_, step);
          }))
    {
    }

    [[nodiscard]] coord last_step() const { return last_step_; }

    /// The pixel's distance from the centre along `a`. It comes in by at most one pixel a step.
    [[nodiscard]] coord reach(coord step) const
    {
        return step == 0 ? a_ : std::max(nearest(step), nearest(step - 1) - 1);
    }

private:
    [[nodiscard]] coord nearest(coord step) const
    {
        const auto room = wide_product(2 * a_ * a_, b_ * b_ - step * step);
        return last_where(
            a_, [&](coord n) { return wide_product(b_ * b_, 2 * n * (n - 1) + 1) <= room; });
    }

    coord a_;
    coord b_;
    coord last_step_;
};

void paint_ellipse(painter& out, point center, extent radii, quadrants parts, bool filled)
{
    if (radii.width < 0 || radii.height < 0)
        return;
    const ellipse_arc side(radii.width, radii.height);
    const ellipse_arc cap(radii.height, radii.width);
    const coord cap_base = cap.reach(cap.last_step());

    const auto quarter = [&](quadrants which, int right, int down) {
        if ((static_cast<unsigned>(parts) & static_cast<unsigned>(which)) == 0)
            return;
        const interval rows = visible_steps(center.y, down, side.last_step(), out.size().height);
        for (coord step = rows.first; step <= rows.last; ++step) {
            const coord outer = center.x + right * side.reach(step);
            const coord inner = filled ? center.x : outer;
            const coord y = center.y + down * step;
            out.box({std::min(inner, outer), std::max(inner, outer)}, {y, y});
        }
        const interval columns = visible_steps(center.x, right, cap.last_step(), out.size().width);
        for (coord step = columns.first; step <= columns.last; ++step) {
            const coord outer = center.y + down * cap.reach(step);
            const coord inner = filled ? center.y + down * cap_base : outer;
            const coord x = center.x + right * step;
            out.box({x, x}, {std::min(inner, outer), std::max(inner, outer)});
        }
    };
    quarter(quadrants::top_right, 1, -1);
    quarter(quadrants::top_left, -1, -1);
    quarter(quadrants::bottom_left, -1, 1);
    quarter(quadrants::bottom_right, 1, 1);
}

} // namespace

void fill(canvas& target, ink pen)
{
    fill_rect(target, target.bounds(), pen);
}

void draw_pixel(canvas& target, point where, ink pen)
{
    painter(target, pen).dot(where.x, where.y);
}

void draw_hline(canvas& target, point start, int length, ink pen)
{
    fill_rect(target, {start.x, start.y, length, 1}, pen);
}

void draw_vline(canvas& target, point start, int length, ink pen)
{
    fill_rect(target, {start.x, start.y, 1, length}, pen);
}

void draw_line(canvas& target, point from, point to, ink pen)
{
    painter out(target, pen);
    paint_line(out, from, to, {});
}

void draw_rect(canvas& target, rect area, ink pen)
{
    if (area.empty())
        return;
    // A painter for each side keeps the inside out of the damage.
    for (const coord y : {coord{area.y}, area.bottom() - 1})
        painter(target, pen).box({area.x, area.right() - 1}, {y, y});
    for (const coord x : {coord{area.x}, area.right() - 1})
        painter(target, pen).box({x, x}, {coord{area.y} + 1, area.bottom() - 2});
}

void fill_rect(canvas& target, rect area, ink pen)
{
    painter(target, pen).box({area.x, area.right() - 1}, {area.y, area.bottom() - 1});
}

void draw_ellipse(canvas& target, point center, extent radii, ink pen, quadrants parts)
{
    painter out(target, pen);
    paint_ellipse(out, center, radii, parts, false);
}

void fill_ellipse(canvas& target, point center, extent radii, ink pen, quadrants parts)
{
    painter out(target, pen);
    paint_ellipse(out, center, radii, parts, true);
}

// Edges run from each corner to the one before it. That decides how ties round, as in MicroPython.
void draw_polygon(canvas& target, std::span<const point> corners, ink pen, point offset)
{
    painter out(target, pen);
    for (std::size_t i = 0; i < corners.size(); ++i)
        paint_line(out, corners[(i + 1) % corners.size()], corners[i], offset);
}

void fill_polygon(canvas& target, std::span<const point> corners, ink pen, point offset)
{
    painter out(target, pen);
    const auto each_edge = [&](auto visit) {
        for (std::size_t i = 0; i < corners.size(); ++i)
            visit(corners[(i + 1) % corners.size()], corners[i]);
    };

    // No edge counts as crossing its own bottom row, so those pixels are drawn here.
    interval rows{INT64_MAX, INT64_MIN};
    each_edge([&](point a, point b) {
        const point lower = a.y > b.y ? a : b;
        if (a.y == b.y)
            paint_line(out, a, b, offset);
        else
            out.dot(coord{lower.x} + offset.x, coord{lower.y} + offset.y);
        rows = {std::min(rows.first, coord{a.y} + offset.y),
                std::max(rows.last, coord{a.y} + offset.y)};
    });

    std::vector<coord> crossings;
    for (coord y = std::max<coord>(rows.first, 0); y < std::min<coord>(rows.last, target.height());
         ++y) {
        const coord row = y - offset.y;
        crossings.clear();
        each_edge([&](point a, point b) {
            if ((a.y > row) != (b.y > row))
                crossings.push_back(edge_crossing(a, b, row) + offset.x);
        });
        std::sort(crossings.begin(), crossings.end());
        for (std::size_t i = 0; i + 1 < crossings.size(); i += 2)
            out.box({crossings[i], crossings[i + 1]}, {y, y});
    }
}

void draw_triangle(canvas& target, point a, point b, point c, ink pen)
{
    draw_polygon(target, std::array{a, b, c}, pen);
}

void fill_triangle(canvas& target, point a, point b, point c, ink pen)
{
    fill_polygon(target, std::array{a, b, c}, pen);
}

} // namespace pixelwire
