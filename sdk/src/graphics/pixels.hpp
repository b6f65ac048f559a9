// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/image_view.hpp>

#include <bit>
#include <cstdint>
#include <vector>

// Single pixels and runs of pixels in every format. Nothing here clips.
namespace pixelwire::detail {

static_assert(std::endian::native == std::endian::little, "rows are handed to libyuv as words");

/// The working format: 0xAARRGGBB, which libyuv calls ARGB.
using argb = std::uint32_t;

constexpr argb to_argb(color value)
{
    return argb{value.alpha} << 24 | value.rgb();
}

constexpr color from_argb(argb word)
{
    color value = color::from_rgb(word);
    value.alpha = static_cast<std::uint8_t>(word >> 24);
    return value;
}

constexpr std::uint8_t brightness(color value)
{
    return static_cast<std::uint8_t>((77 * value.red + 150 * value.green + 29 * value.blue + 128) >>
                                     8);
}

/// `top` laid over `bottom`.
color blend(color top, color bottom);

inline const std::uint8_t* first_byte(const image_view& view)
{
    return reinterpret_cast<const std::uint8_t*>(view.bytes().data());
}

/// A view that stays as it is while `target` is drawn on: of a copy, if the two share memory.
class stable_source {
public:
    stable_source(const image_view& source, const image_view& target);
    stable_source(const stable_source&) = delete;
    stable_source& operator=(const stable_source&) = delete;

    [[nodiscard]] const image_view& view() const { return view_; }

private:
    std::vector<std::byte> copy_;
    image_view view_;
};

/// @throws std::invalid_argument unless each side is 0 to image_view::max_side.
void check_size(extent size);

/// For indexed formats, a null `colors` stands for even steps from black to white.
std::uint32_t encode_color(pixel_format format, const palette* colors, color wanted);
color decode_value(pixel_format format, const palette* colors, std::uint32_t value);

std::uint32_t read_value(const image_view& view, int x, int y);

/// Writable pixels in any format but video.
struct surface {
    std::uint8_t* data = nullptr;
    std::size_t stride = 0;
    pixel_format format = pixel_format::xrgb8888;

    void write(int x, int y, std::uint32_t value) const;
    void fill(rect area, std::uint32_t value) const;
};

} // namespace pixelwire::detail
