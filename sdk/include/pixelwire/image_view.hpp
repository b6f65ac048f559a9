// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/color.hpp>
#include <pixelwire/export.hpp>
#include <pixelwire/geometry.hpp>
#include <pixelwire/palette.hpp>
#include <pixelwire/pixel_format.hpp>
#include <pixelwire/video_info.hpp>

#include <cstddef>
#include <span>

namespace pixelwire {

/// A read-only look at pixels that something else owns. Cheap to copy, and never allocates.
class PIXELWIRE_API image_view {
public:
    /// The largest width or height of any view, image or canvas.
    static constexpr int max_side = 1 << 20;

    image_view() = default;

    /// `stride` is the bytes from one row to the next; 0 means that rows have no padding.
    /// @throws std::invalid_argument if the bytes or the stride are too few for the size.
    image_view(std::span<const std::byte> bytes, extent size, pixel_format format,
               std::size_t stride = 0);

    [[nodiscard]] std::span<const std::byte> bytes() const noexcept { return bytes_; }
    [[nodiscard]] extent size() const noexcept { return size_; }
    [[nodiscard]] int width() const noexcept { return size_.width; }
    [[nodiscard]] int height() const noexcept { return size_.height; }
    [[nodiscard]] rect bounds() const noexcept { return {0, 0, size_.width, size_.height}; }
    [[nodiscard]] pixel_format format() const noexcept { return format_; }
    [[nodiscard]] std::size_t stride() const noexcept { return stride_; }
    [[nodiscard]] const video_info& video() const noexcept { return video_; }
    /// Null if none was given.
    [[nodiscard]] const pixelwire::palette* palette() const noexcept { return palette_; }

    /// The same pixels, described by `video`.
    /// @throws std::invalid_argument if the pixel aspect ratio is not positive.
    [[nodiscard]] image_view with_video(const video_info& video) const;

    /// The same pixels, looked up in `colors`, which must outlive the view.
    [[nodiscard]] image_view with_palette(const pixelwire::palette& colors) const noexcept;
    image_view with_palette(const pixelwire::palette&&) const = delete;

    /// The part of this view that is inside `area`.
    /// @throws std::invalid_argument if it would start inside a byte or a 4:2:2 pair, or if the
    /// format is planar.
    [[nodiscard]] image_view crop(rect area) const;

    /// @throws std::out_of_range outside the view.
    [[nodiscard]] color color_at(point where) const;
    /// @throws std::out_of_range outside the view, std::invalid_argument for a video format.
    [[nodiscard]] pixel_value value_at(point where) const;

private:
    std::span<const std::byte> bytes_;
    extent size_;
    pixel_format format_ = pixel_format::xrgb8888;
    std::size_t stride_ = 0;
    const pixelwire::palette* palette_ = nullptr;
    video_info video_;
};

} // namespace pixelwire
