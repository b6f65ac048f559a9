// SPDX-License-Identifier: MIT
#include "canvas_state.hpp"

#include <pixelwire/fit.hpp>

#include <cmath>

namespace pixelwire {
namespace {

double square_pixel_width(const image_view& source)
{
    const aspect_ratio aspect = source.video().pixel_aspect;
    return static_cast<double>(source.width()) * aspect.width / aspect.height;
}

/// Maps `pixels` source pixels, which would be `scaled` long, to the middle of `room`.
detail::axis_mapping map_axis(int pixels, double scaled, int room)
{
    if (scaled < room + 0.5)
        return {0, static_cast<double>(pixels),
                std::clamp(static_cast<int>(std::lround(scaled)), 1, room)};
    // Cutting off a whole number of output pixels keeps an unscaled picture sharp.
    const double step = pixels / scaled;
    return {std::floor((scaled - room) / 2) * step, room * step, room};
}

std::pair<detail::axis_mapping, detail::axis_mapping> map_axes(const image_view& source,
                                                               extent room, fit_mode mode)
{
    double width = mode == fit_mode::stretch ? room.width : source.width();
    double height = mode == fit_mode::stretch ? room.height : source.height();
    if (mode == fit_mode::contain || mode == fit_mode::cover) {
        width = square_pixel_width(source);
        const auto [least, most] = std::minmax({room.width / width, room.height / height});
        const double scale = mode == fit_mode::contain ? least : most;
        width *= scale;
        height *= scale;
    }
    return {map_axis(source.width(), width, room.width),
            map_axis(source.height(), height, room.height)};
}

void fill_bars(const detail::surface& pixels, rect area, rect picture, std::uint32_t value)
{
    const int right = picture.x + picture.width;
    const int bottom = picture.y + picture.height;
    pixels.fill({area.x, area.y, area.width, picture.y - area.y}, value);
    pixels.fill({area.x, bottom, area.width, area.y + area.height - bottom}, value);
    pixels.fill({area.x, picture.y, picture.x - area.x, picture.height}, value);
    pixels.fill({right, picture.y, area.x + area.width - right, picture.height}, value);
}

} // namespace

rect fit(const image_view& source, canvas& target, const fit_options& options)
{
    const rect area = intersection(options.area.value_or(target.bounds()), target.bounds());
    if (area.empty())
        return {};
    detail::canvas_state& state = detail::canvas_state::of(target);
    const color background = color::from_rgb(options.background.rgb());
    state.fit_mapper.begin(state.pixels, state.custom_colors, state.depth, options.dither,
                           area.width);
    target.add_damage(area);
    if (source.size().empty()) {
        state.pixels.fill(area, state.fit_mapper.flat(background));
        return {};
    }

    const detail::stable_source stable(source, state.view);
    const auto [across, down] = map_axes(source, area.size(), options.mode);
    const rect picture{area.x + (area.width - across.count) / 2,
                       area.y + (area.height - down.count) / 2, across.count, down.count};
    state.fit_scaler.prepare(source, across, down, options);
    fill_bars(state.pixels, area, picture, state.fit_mapper.flat(background));
    for (int y = 0; y < picture.height; ++y)
        state.fit_mapper.write({picture.x, picture.y + y},
                               state.fit_scaler.row(stable.view(), y, background));
    return picture;
}

extent display_size(const image_view& source) noexcept
{
    if (source.size().empty())
        return {};
    const double width = std::clamp<double>(square_pixel_width(source), 1, image_view::max_side);
    return {static_cast<int>(std::lround(width)), source.height()};
}

} // namespace pixelwire
