// SPDX-License-Identifier: MIT
#include "pixels.hpp"

#include <array>
#include <cstring>
#include <functional>
#include <stdexcept>
#include <string>

namespace pixelwire {
namespace {

enum class format_family { direct, indexed, video };

struct format_traits {
    std::string_view name;
    int bits;
    format_family family;
    bool low_bits_first = false;
};

// In the order of pixel_format.
constexpr std::array<format_traits, 20> format_table{{
    {"xrgb8888", 32, format_family::direct},
    {"xbgr8888", 32, format_family::direct},
    {"rgba32", 32, format_family::direct},
    {"rgb24", 24, format_family::direct},
    {"bgr24", 24, format_family::direct},
    {"rgb565", 16, format_family::direct},
    {"rgb565_be", 16, format_family::direct},
    {"gray8", 8, format_family::direct},
    {"index8", 8, format_family::indexed},
    {"index4", 4, format_family::indexed},
    {"index4_lsb", 4, format_family::indexed, true},
    {"index2", 2, format_family::indexed},
    {"index2_lsb", 2, format_family::indexed, true},
    {"index1", 1, format_family::indexed},
    {"index1_lsb", 1, format_family::indexed, true},
    {"index1_vertical", 1, format_family::indexed},
    {"uyvy", 16, format_family::video},
    {"yuyv", 16, format_family::video},
    {"nv12", 8, format_family::video},
    {"yuv420", 8, format_family::video},
}};
static_assert(format_table.size() == static_cast<std::size_t>(pixel_format::yuv420) + 1);

const format_traits& traits_of(pixel_format format)
{
    return format_table[static_cast<std::size_t>(format)];
}

/// Where a pixel starts: its byte and, if it is smaller than one, its lowest bit.
struct pixel_address {
    std::size_t offset;
    int shift;
};

pixel_address locate(pixel_format format, std::size_t stride, int x, int y)
{
    if (format == pixel_format::index1_vertical)
        return {y / 8 * stride + x, y % 8};
    const format_traits& traits = traits_of(format);
    const int bit = x * traits.bits;
    return {y * stride + bit / 8, traits.low_bits_first ? bit % 8 : 8 - traits.bits - bit % 8};
}

constexpr std::uint32_t swap_red_and_blue(std::uint32_t word)
{
    return (word & 0xff00ff00) | (word >> 16 & 0xff) | (word & 0xff) << 16;
}

constexpr std::uint32_t swap_two_bytes(std::uint32_t word)
{
    return (word >> 8 & 0xff) | (word & 0xff) << 8;
}

} // namespace

std::string_view to_string(pixel_format format) noexcept
{
    return traits_of(format).name;
}

int bits_per_pixel(pixel_format format) noexcept
{
    return traits_of(format).bits;
}

bool is_indexed(pixel_format format) noexcept
{
    return traits_of(format).family == format_family::indexed;
}

bool is_video(pixel_format format) noexcept
{
    return traits_of(format).family == format_family::video;
}

std::size_t min_stride(pixel_format format, int width) noexcept
{
    std::uint64_t pixels = std::max(width, 0);
    if (format == pixel_format::index1_vertical)
        return pixels;
    if (is_video(format))
        pixels += pixels % 2;
    return std::min<std::uint64_t>((pixels * bits_per_pixel(format) + 7) / 8, SIZE_MAX);
}

std::size_t min_buffer_size(pixel_format format, extent size, std::size_t stride) noexcept
{
    if (size.empty())
        return 0;
    std::size_t rows = size.height;
    if (format == pixel_format::index1_vertical)
        rows = (rows + 7) / 8;
    else if (format == pixel_format::nv12 || format == pixel_format::yuv420)
        rows += (rows + 1) / 2;
    const std::size_t last_row =
        format == pixel_format::yuv420 ? stride : min_stride(format, size.width);
    std::size_t bytes = 0;
    if (__builtin_mul_overflow(rows - 1, stride, &bytes) ||
        __builtin_add_overflow(bytes, last_row, &bytes))
        return SIZE_MAX;
    return bytes;
}

namespace detail {

color blend(color top, color bottom)
{
    if (top.alpha == 255)
        return top;
    if (top.alpha == 0)
        return bottom;
    const int above = top.alpha * 255;
    const int below = bottom.alpha * (255 - top.alpha);
    const int total = above + below;
    const auto mix = [&](int upper, int lower) {
        return static_cast<std::uint8_t>((upper * above + lower * below + total / 2) / total);
    };
    return {mix(top.red, bottom.red), mix(top.green, bottom.green), mix(top.blue, bottom.blue),
            static_cast<std::uint8_t>((total + 127) / 255)};
}

stable_source::stable_source(const image_view& source, const image_view& target) : view_(source)
{
    const auto used = [](const image_view& view) {
        return view.bytes().first(min_buffer_size(view.format(), view.size(), view.stride()));
    };
    const auto read = used(source);
    const auto written = used(target);
    const std::less<> before;
    if (!before(read.data(), written.data() + written.size()) ||
        !before(written.data(), read.data() + read.size()))
        return;
    copy_.assign(read.begin(), read.end());
    view_ = image_view(copy_, source.size(), source.format(), source.stride())
                .with_video(source.video());
    if (source.palette() != nullptr)
        view_ = view_.with_palette(*source.palette());
}

void check_size(extent size)
{
    if (std::min(size.width, size.height) < 0 ||
        std::max(size.width, size.height) > image_view::max_side)
        throw std::invalid_argument("the size " + std::to_string(size.width) + "x" +
                                    std::to_string(size.height) + " has a side outside 0 to " +
                                    std::to_string(image_view::max_side));
}

std::uint32_t encode_color(pixel_format format, const palette* colors, color wanted)
{
    switch (format) {
    case pixel_format::xrgb8888:
    case pixel_format::bgr24:
        return wanted.rgb();
    case pixel_format::xbgr8888:
    case pixel_format::rgb24:
        return swap_red_and_blue(wanted.rgb());
    case pixel_format::rgba32:
        return swap_red_and_blue(to_argb(wanted));
    case pixel_format::rgb565:
    case pixel_format::rgb565_be:
        return (wanted.red >> 3) << 11 | (wanted.green >> 2) << 5 | wanted.blue >> 3;
    case pixel_format::gray8:
        return brightness(wanted);
    default:
        if (colors != nullptr)
            return colors->nearest(wanted);
        return (brightness(wanted) * ((1U << bits_per_pixel(format)) - 1) + 127) / 255;
    }
}

color decode_value(pixel_format format, const palette* colors, std::uint32_t value)
{
    switch (format) {
    case pixel_format::xrgb8888:
    case pixel_format::bgr24:
        return color::from_rgb(value);
    case pixel_format::xbgr8888:
    case pixel_format::rgb24:
        return color::from_rgb(swap_red_and_blue(value));
    case pixel_format::rgba32:
        return from_argb(swap_red_and_blue(value));
    case pixel_format::rgb565:
    case pixel_format::rgb565_be:
        // Repeating each channel's top bits below it makes full scale 255.
        return {static_cast<std::uint8_t>((value >> 11 & 31) * 33 >> 2),
                static_cast<std::uint8_t>((value >> 5 & 63) * 65 >> 4),
                static_cast<std::uint8_t>((value & 31) * 33 >> 2)};
    default:
        const std::uint32_t top = (1U << bits_per_pixel(format)) - 1;
        if (colors != nullptr && is_indexed(format))
            return (*colors)[value & top];
        return color::from_rgb((value & top) * 255 / top * 0x010101);
    }
}

std::uint32_t read_value(const image_view& view, int x, int y)
{
    const auto [offset, shift] = locate(view.format(), view.stride(), x, y);
    const std::uint8_t* byte = first_byte(view) + offset;
    const int bits = traits_of(view.format()).bits;
    if (bits < 8)
        return *byte >> shift & ((1U << bits) - 1);
    std::uint32_t value = 0;
    for (int i = 0; i < bits / 8; ++i)
        value |= std::uint32_t{byte[i]} << 8 * i;
    // The unused byte holds whatever the last writer left there.
    if (view.format() == pixel_format::xrgb8888 || view.format() == pixel_format::xbgr8888)
        return value & 0xffffff;
    return view.format() == pixel_format::rgb565_be ? swap_two_bytes(value) : value;
}

void surface::write(int x, int y, std::uint32_t value) const
{
    const auto [offset, shift] = locate(format, stride, x, y);
    std::uint8_t* byte = data + offset;
    const int bits = traits_of(format).bits;
    if (bits < 8) {
        const unsigned mask = ((1U << bits) - 1) << shift;
        *byte = static_cast<std::uint8_t>((*byte & ~mask) | (value << shift & mask));
        return;
    }
    if (format == pixel_format::rgb565_be)
        value = swap_two_bytes(value);
    for (int i = 0; i < bits / 8; ++i)
        byte[i] = static_cast<std::uint8_t>(value >> 8 * i);
}

void surface::fill(rect area, std::uint32_t value) const
{
    const std::size_t pixel_bytes = traits_of(format).bits / 8;
    if (pixel_bytes == 0) {
        for (int y = area.y; y < area.bottom(); ++y)
            for (int x = area.x; x < area.right(); ++x)
                write(x, y, value);
        return;
    }
    if (area.empty())
        return;

    // One pixel is doubled until it fills the first row, which is then copied to the others.
    write(area.x, area.y, value);
    std::uint8_t* first = data + area.y * stride + area.x * pixel_bytes;
    const std::size_t length = area.width * pixel_bytes;
    for (std::size_t done = pixel_bytes; done < length; done *= 2)
        std::memcpy(first + done, first, std::min(done, length - done));
    for (int row = 1; row < area.height; ++row)
        std::memcpy(first + row * stride, first, length);
}

} // namespace detail
} // namespace pixelwire
