// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/export.hpp>
#include <pixelwire/geometry.hpp>

#include <cstddef>
#include <string_view>

namespace pixelwire {

/// How pixels lie in memory. Words are little-endian unless the name says otherwise, as in DRM.
///
/// The `index` formats look their colours up in a palette; without one they run from black to
/// white. The video formats can be read and converted, but not drawn on.
enum class pixel_format {
    xrgb8888,        ///< 32-bit word 0xXXRRGGBB: bytes B, G, R, unused.
    xbgr8888,        ///< 32-bit word 0xXXBBGGRR: bytes R, G, B, unused.
    rgba32,          ///< Bytes R, G, B, A, not premultiplied. Decoded pictures have this format.
    rgb24,           ///< Bytes R, G, B.
    bgr24,           ///< Bytes B, G, R.
    rgb565,          ///< 16-bit word with red at the top.
    rgb565_be,       ///< The same, high byte first.
    gray8,           ///< One byte, from black to white.
    index8,          ///< One byte.
    index4,          ///< 4 bits, leftmost pixel in the high bits.
    index4_lsb,      ///< 4 bits, leftmost pixel in the low bits.
    index2,          ///< 2 bits, leftmost pixel in the high bits.
    index2_lsb,      ///< 2 bits, leftmost pixel in the low bits.
    index1,          ///< 1 bit, leftmost pixel in the high bit.
    index1_lsb,      ///< 1 bit, leftmost pixel in the low bit.
    index1_vertical, ///< A byte is a column of 8 pixels, bit 0 on top; a stride spans 8 rows.
    uyvy,            ///< Video, 4:2:2: bytes U, Y, V, Y.
    yuyv,            ///< Video, 4:2:2: bytes Y, U, Y, V.
    nv12,            ///< Video, 4:2:0: a Y plane, then a plane of U, V pairs with the same stride.
    yuv420,          ///< Video, 4:2:0: a Y plane, then U and V planes with half its stride.
};

/// The enumerator's name, such as "rgb565".
[[nodiscard]] PIXELWIRE_API std::string_view to_string(pixel_format format) noexcept;

/// The bits that a pixel takes; for planar video, in the Y plane.
[[nodiscard]] PIXELWIRE_API int bits_per_pixel(pixel_format format) noexcept;

[[nodiscard]] PIXELWIRE_API bool is_indexed(pixel_format format) noexcept;
[[nodiscard]] PIXELWIRE_API bool is_video(pixel_format format) noexcept;

/// The bytes in a row of `width` pixels with no padding.
[[nodiscard]] PIXELWIRE_API std::size_t min_stride(pixel_format format, int width) noexcept;

/// The bytes from an image's first pixel to its last, in all planes; SIZE_MAX if that overflows.
[[nodiscard]] PIXELWIRE_API std::size_t min_buffer_size(pixel_format format, extent size,
                                                        std::size_t stride) noexcept;

} // namespace pixelwire
