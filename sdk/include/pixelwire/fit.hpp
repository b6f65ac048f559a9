// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/canvas.hpp>
#include <pixelwire/color.hpp>
#include <pixelwire/export.hpp>
#include <pixelwire/geometry.hpp>
#include <pixelwire/image_view.hpp>

#include <optional>

namespace pixelwire {

/// What to do when a picture's shape is not the canvas's.
enum class fit_mode {
    contain, ///< Show all of it, between bars.
    cover,   ///< Fill the canvas, and cut off what sticks out.
    stretch, ///< Fill the canvas, and distort the picture.
    center,  ///< Do not scale.
};

enum class scale_filter {
    smooth,  ///< Average areas when shrinking, and interpolate when enlarging.
    nearest, ///< Repeat or drop pixels, for pixel art.
};

/// What to do with a view whose video_info says that it is interlaced.
enum class deinterlace_mode {
    blend,        ///< Mix the fields: all the detail, with a double image of what moves.
    single_field, ///< Use only the later field: sharp motion, for half the work.
    none,         ///< Leave the fields woven.
};

/// How to show colours that the target lacks.
enum class dither_mode {
    automatic, ///< `ordered` below 5 bits a channel and for palettes of greys, else `none`.
    none,      ///< The nearest colour.
    ordered,   ///< A fixed pattern, which keeps still in video.
    diffusion, ///< Floyd-Steinberg, which is best for photographs.
};

struct fit_options {
    fit_mode mode = fit_mode::contain;
    scale_filter filter = scale_filter::smooth;
    deinterlace_mode deinterlace = deinterlace_mode::blend;
    dither_mode dither = dither_mode::automatic;
    /// For the bars, and behind whatever is transparent.
    color background = colors::black;
    /// The part of the canvas to fill, if not all of it. It is clipped to the canvas first.
    std::optional<rect> area{};
};

/// Converts, deinterlaces and scales `source` into the middle of `target`, and maps its colours to
/// the target's format, palette and depth. The source's pixel aspect ratio is honoured.
///
/// The canvas keeps the working memory, so only the first of a run of like frames allocates.
/// @returns where the picture landed, without the bars.
PIXELWIRE_API rect fit(const image_view& source, canvas& target, const fit_options& options = {});

/// The size at which `source` has square pixels and keeps its rows: 785x576 for 720x576 at 12:11.
[[nodiscard]] PIXELWIRE_API extent display_size(const image_view& source) noexcept;

} // namespace pixelwire
