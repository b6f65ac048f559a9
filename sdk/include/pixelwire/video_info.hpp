// SPDX-License-Identifier: MIT
#pragma once

namespace pixelwire {

/// The matrix between Y'CbCr and R'G'B'.
enum class color_matrix { bt601, bt709, bt2020 };

/// Whether black and white are Y = 16 and 235, or 0 and 255.
enum class color_range { limited, full };

/// Whether alternate rows were taken at different times, and which of them first.
enum class field_order { progressive, top_first, bottom_first };

/// A pixel's width to its height: 12:11 for PAL, 10:11 for NTSC.
struct aspect_ratio {
    int width = 1;
    int height = 1;

    friend constexpr bool operator==(aspect_ratio, aspect_ratio) = default;
};

/// What a picture's bytes do not say about it. The matrix and range apply to video formats only.
struct video_info {
    color_matrix matrix = color_matrix::bt601;
    color_range range = color_range::limited;
    field_order fields = field_order::progressive;
    aspect_ratio pixel_aspect{};

    friend constexpr bool operator==(video_info, video_info) = default;
};

} // namespace pixelwire
