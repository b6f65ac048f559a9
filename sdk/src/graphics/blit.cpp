// SPDX-License-Identifier: MIT
#include "canvas_state.hpp"
#include "rows.hpp"

#include <pixelwire/draw.hpp>

#include <cstring>
#include <stdexcept>

namespace pixelwire {
namespace {

/// The part of a copy that lands on the canvas, and where it starts in the source.
struct clipped_copy {
    rect to;
    point from;
};

clipped_copy clip_copy(const canvas& target, extent source, point where)
{
    const rect to = intersection({where.x, where.y, source.width, source.height}, target.bounds());
    if (to.empty())
        return {};
    return {to, {to.x - where.x, to.y - where.y}};
}

bool same_values(const image_view& a, const image_view& b)
{
    if (a.format() != b.format() || a.format() == pixel_format::rgba32)
        return false;
    return !is_indexed(a.format()) || a.palette() == nullptr || *a.palette() == *b.palette();
}

void copy_values(detail::canvas_state& state, const image_view& source, clipped_copy copy)
{
    const pixel_format format = source.format();
    for (int y = 0; y < copy.to.height; ++y) {
        if (bits_per_pixel(format) >= 8) {
            std::memcpy(state.pixels.data + (copy.to.y + y) * state.pixels.stride +
                            min_stride(format, copy.to.x),
                        detail::first_byte(source) + (copy.from.y + y) * source.stride() +
                            min_stride(format, copy.from.x),
                        min_stride(format, copy.to.width));
            continue;
        }
        for (int x = 0; x < copy.to.width; ++x)
            state.pixels.write(copy.to.x + x, copy.to.y + y,
                               detail::read_value(source, copy.from.x + x, copy.from.y + y));
    }
}

/// By index, since several entries of a palette may have one colour.
void copy_indices(detail::canvas_state& state, const image_view& source, clipped_copy copy, ink key)
{
    for (int y = 0; y < copy.to.height; ++y) {
        for (int x = 0; x < copy.to.width; ++x) {
            const std::uint32_t value =
                detail::read_value(source, copy.from.x + x, copy.from.y + y);
            const bool left_out =
                key.is_exact()
                    ? key.value() == pixel_value{value}
                    : key.wanted().rgb() ==
                          detail::decode_value(source.format(), source.palette(), value).rgb();
            if (!left_out)
                state.pixels.write(copy.to.x + x, copy.to.y + y, value);
        }
    }
}

/// Makes the pixels that match `key` transparent in `row`, which was read from `start`.
void apply_key(const image_view& source, point start, ink key, std::span<detail::argb> row)
{
    if (key.is_exact()) {
        for (detail::argb& pixel : row)
            if (pixel_value{detail::read_value(source, start.x++, start.y)} == key.value())
                pixel = 0;
        return;
    }
    // The key is cut to the source's precision, but never moved to another palette entry.
    color stored = key.wanted();
    if (source.format() == pixel_format::rgb565 || source.format() == pixel_format::rgb565_be)
        stored = detail::decode_value(source.format(), nullptr,
                                      detail::encode_color(source.format(), nullptr, stored));
    for (detail::argb& pixel : row)
        if (detail::from_argb(pixel).rgb() == stored.rgb())
            pixel = 0;
}

/// Writes runs of visible pixels, blended with the canvas where they are not opaque.
void lay_over(detail::canvas_state& state, point start, std::span<detail::argb> row)
{
    for (std::size_t first = 0; first < row.size();) {
        std::size_t end = first;
        for (; end < row.size() && row[end] >> 24 != 0; ++end) {
            if (row[end] >> 24 == 255)
                continue;
            const color under = state.view.color_at({start.x + static_cast<int>(end), start.y});
            row[end] = detail::to_argb(detail::blend(detail::from_argb(row[end]), under));
        }
        if (end > first)
            detail::write_row(state.pixels, state.custom_colors,
                              {start.x + static_cast<int>(first), start.y},
                              row.subspan(first, end - first));
        first = end + 1;
    }
}

void copy_colors(detail::canvas_state& state, const image_view& source, clipped_copy copy,
                 std::optional<ink> key)
{
    constexpr int batch = 256;
    std::array<detail::argb, batch> buffer{};
    for (int y = 0; y < copy.to.height; ++y) {
        for (int x = 0; x < copy.to.width; x += batch) {
            const auto row = std::span(buffer).first(std::min(batch, copy.to.width - x));
            const point from{copy.from.x + x, copy.from.y + y};
            detail::read_row(source, from, row);
            if (key)
                apply_key(source, from, *key, row);
            lay_over(state, {copy.to.x + x, copy.to.y + y}, row);
        }
    }
}

} // namespace

void scroll(canvas& target, int dx, int dy)
{
    const auto [to, from] = clip_copy(target, target.size(), {dx, dy});
    const detail::canvas_state& state = detail::canvas_state::of(target);
    const detail::surface& pixels = state.pixels;
    const std::size_t pixel_bytes = bits_per_pixel(pixels.format) / 8;
    // Working against the direction of travel reads each pixel before it is overwritten.
    for (int i = 0; i < to.height; ++i) {
        const int y = dy > 0 ? to.height - 1 - i : i;
        if (pixel_bytes != 0) {
            std::memmove(pixels.data + (to.y + y) * pixels.stride + to.x * pixel_bytes,
                         pixels.data + (from.y + y) * pixels.stride + from.x * pixel_bytes,
                         to.width * pixel_bytes);
            continue;
        }
        for (int j = 0; j < to.width; ++j) {
            const int x = dx > 0 ? to.width - 1 - j : j;
            pixels.write(to.x + x, to.y + y,
                         detail::read_value(state.view, from.x + x, from.y + y));
        }
    }
    target.add_damage(to);
}

void blit(canvas& target, const image_view& source, point where, std::optional<ink> key)
{
    if (key && key->is_exact() && is_video(source.format()))
        throw std::invalid_argument(
            "a pixel of video has no value of its own: use a colour as the key");
    const clipped_copy copy = clip_copy(target, source.size(), where);
    if (copy.to.empty())
        return;

    detail::canvas_state& state = detail::canvas_state::of(target);
    const detail::stable_source stable(source, state.view);
    if (!key && same_values(source, state.view))
        copy_values(state, stable.view(), copy);
    else if (key && is_indexed(source.format()) && same_values(source, state.view))
        copy_indices(state, stable.view(), copy, *key);
    else
        copy_colors(state, stable.view(), copy, key);
    target.add_damage(copy.to);
}

void blit_values(canvas& target, const image_view& source, point where,
                 std::optional<pixel_value> key, std::span<const pixel_value> map)
{
    if (is_video(source.format()))
        throw std::invalid_argument("a pixel of video has no value of its own: use blit()");
    const auto [to, from] = clip_copy(target, source.size(), where);
    const detail::surface& pixels = detail::canvas_state::of(target).pixels;
    // In one bit, any value but 0 is a lit pixel.
    const bool one_bit = bits_per_pixel(pixels.format) == 1;
    for (int y = 0; y < to.height; ++y) {
        for (int x = 0; x < to.width; ++x) {
            std::uint32_t value = detail::read_value(source, from.x + x, from.y + y);
            if (!map.empty()) {
                if (value >= map.size())
                    continue;
                value = static_cast<std::uint32_t>(map[value]);
            }
            if (key != pixel_value{value})
                pixels.write(to.x + x, to.y + y, one_bit ? std::min(value, 1U) : value);
        }
    }
    target.add_damage(to);
}

} // namespace pixelwire
