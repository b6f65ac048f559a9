// SPDX-License-Identifier: MIT
#include "rows.hpp"

#include <pixelwire/image_view.hpp>

#include <stdexcept>
#include <string>

namespace pixelwire {
namespace {

void check_inside(const image_view& view, point where)
{
    if (!view.bounds().contains(where))
        throw std::out_of_range("pixel (" + std::to_string(where.x) + ", " +
                                std::to_string(where.y) + ") is outside the picture");
}

} // namespace

image_view::image_view(std::span<const std::byte> bytes, extent size, pixel_format format,
                       std::size_t stride)
    : size_(size), format_(format), stride_(stride != 0 ? stride : min_stride(format, size.width))
{
    detail::check_size(size);
    const auto refuse = [&](const char* what, std::size_t needed, std::size_t given) {
        throw std::invalid_argument(std::to_string(size.width) + "x" + std::to_string(size.height) +
                                    " " + std::string(to_string(format)) + " needs a " + what +
                                    " of " + std::to_string(needed) + " bytes, not " +
                                    std::to_string(given));
    };
    if (stride_ < min_stride(format, size.width))
        refuse("stride", min_stride(format, size.width), stride_);
    const std::size_t needed = min_buffer_size(format, size, stride_);
    if (bytes.size() < needed)
        refuse("buffer", needed, bytes.size());
    bytes_ = bytes;
}

image_view image_view::with_video(const video_info& video) const
{
    if (video.pixel_aspect.width <= 0 || video.pixel_aspect.height <= 0)
        throw std::invalid_argument("a pixel aspect ratio must be positive");
    image_view result = *this;
    result.video_ = video;
    return result;
}

image_view image_view::with_palette(const pixelwire::palette& colors) const noexcept
{
    image_view result = *this;
    result.palette_ = &colors;
    return result;
}

image_view image_view::crop(rect area) const
{
    area = intersection(area, bounds());
    const bool vertical = format_ == pixel_format::index1_vertical;
    const bool aligned = vertical            ? area.y % 8 == 0
                         : is_video(format_) ? area.x % 2 == 0
                                             : area.x * bits_per_pixel(format_) % 8 == 0;
    if (!aligned || format_ == pixel_format::nv12 || format_ == pixel_format::yuv420)
        throw std::invalid_argument("cannot crop " + std::string(to_string(format_)) + " at (" +
                                    std::to_string(area.x) + ", " + std::to_string(area.y) + ")");

    image_view result = *this;
    result.size_ = area.size();
    result.bytes_ =
        bytes_.subspan((vertical ? area.y / 8 : area.y) * stride_ + min_stride(format_, area.x));
    if (area.y % 2 != 0 && video_.fields != field_order::progressive)
        result.video_.fields = video_.fields == field_order::top_first ? field_order::bottom_first
                                                                       : field_order::top_first;
    return result;
}

color image_view::color_at(point where) const
{
    check_inside(*this, where);
    detail::argb pixel = 0;
    detail::read_row(*this, where, {&pixel, 1});
    return detail::from_argb(pixel);
}

pixel_value image_view::value_at(point where) const
{
    check_inside(*this, where);
    if (is_video(format_))
        throw std::invalid_argument("a pixel of video has no value of its own: use color_at()");
    return pixel_value{detail::read_value(*this, where.x, where.y)};
}

} // namespace pixelwire
