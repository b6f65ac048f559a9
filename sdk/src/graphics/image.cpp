// SPDX-License-Identifier: MIT
#include "rows.hpp"

#include <pixelwire/image.hpp>

namespace pixelwire {

image::image(extent size) : size_(size)
{
    detail::check_size(size);
    bytes_.resize(
        min_buffer_size(pixel_format::rgba32, size, min_stride(pixel_format::rgba32, size.width)));
}

image::image(const image_view& source) : image(source.size())
{
    const detail::surface target{bytes_.data(), min_stride(pixel_format::rgba32, width()),
                                 pixel_format::rgba32};
    std::vector<detail::argb> row(width());
    for (int y = 0; y < height(); ++y) {
        detail::read_row(source, {0, y}, row);
        detail::write_row(target, nullptr, {0, y}, row);
    }
}

} // namespace pixelwire
