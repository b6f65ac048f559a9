// SPDX-License-Identifier: MIT
#include "v4l2_format.hpp"

#include "failure.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <numeric>
#include <vector>

#include <linux/videodev2.h>

namespace pixelwire::detail {
namespace {

struct fourcc {
    std::uint32_t code;
    pixel_format format;
};

/// In order of preference.
constexpr std::array fourccs{
    fourcc{V4L2_PIX_FMT_UYVY, pixel_format::uyvy},
    fourcc{V4L2_PIX_FMT_YUYV, pixel_format::yuyv},
    fourcc{V4L2_PIX_FMT_NV12, pixel_format::nv12},
    fourcc{V4L2_PIX_FMT_YUV420, pixel_format::yuv420},
    fourcc{V4L2_PIX_FMT_XBGR32, pixel_format::xrgb8888},
    fourcc{V4L2_PIX_FMT_RGBX32, pixel_format::xbgr8888},
    fourcc{V4L2_PIX_FMT_RGB24, pixel_format::rgb24},
    fourcc{V4L2_PIX_FMT_BGR24, pixel_format::bgr24},
    fourcc{V4L2_PIX_FMT_RGB565, pixel_format::rgb565},
    fourcc{V4L2_PIX_FMT_RGB565X, pixel_format::rgb565_be},
    fourcc{V4L2_PIX_FMT_GREY, pixel_format::gray8},
};

std::optional<pixel_format> format_of_fourcc(std::uint32_t code)
{
    for (const fourcc& known : fourccs)
        if (known.code == code)
            return known.format;
    return std::nullopt;
}

bool is_whole_frame(std::uint32_t field)
{
    return field == V4L2_FIELD_NONE || field == V4L2_FIELD_INTERLACED ||
           field == V4L2_FIELD_INTERLACED_TB || field == V4L2_FIELD_INTERLACED_BT;
}

bool is_readable(const v4l2_pix_format& picture)
{
    return format_of_fourcc(picture.pixelformat) && is_whole_frame(picture.field);
}

v4l2_format current_format(const node& device)
{
    v4l2_format format{};
    format.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    device.call(VIDIOC_G_FMT, format, "read the format");
    return format;
}

std::uint32_t choose_fourcc(const node& device, std::optional<pixel_format> wanted)
{
    std::vector<fourcc> offered;
    for (const fourcc& known : fourccs) {
        v4l2_fmtdesc entry{};
        entry.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
        for (; device.offers(VIDIOC_ENUM_FMT, entry, "list the formats"); ++entry.index)
            if (entry.pixelformat == known.code)
                offered.push_back(known);
    }
    for (const fourcc& candidate : offered)
        if (!wanted || candidate.format == *wanted)
            return candidate.code;
    if (!wanted)
        device.fail(ENOTSUP, "choose a format", "it has only compressed or raw sensor formats");
    device.fail(EINVAL, "capture " + std::string(to_string(*wanted)),
                "its formats are " +
                    list_of(offered, [](fourcc known) { return to_string(known.format); }));
}

/// `request` is VIDIOC_TRY_FMT or VIDIOC_S_FMT.
v4l2_pix_format negotiate(const node& device, unsigned long request, std::optional<extent> size,
                          std::optional<pixel_format> wanted)
{
    v4l2_format format = current_format(device);
    v4l2_pix_format& picture = format.fmt.pix;
    if (!size && !wanted && is_readable(picture))
        return picture;
    if (wanted || !format_of_fourcc(picture.pixelformat))
        picture.pixelformat = choose_fourcc(device, wanted);
    if (!is_whole_frame(picture.field)) {
        picture.height *= V4L2_FIELD_HAS_BOTH(picture.field) ? 1U : 2U;
        picture.field = V4L2_FIELD_INTERLACED;
    }
    if (size) {
        picture.width = static_cast<std::uint32_t>(std::max(size->width, 0));
        picture.height = static_cast<std::uint32_t>(std::max(size->height, 0));
    }
    picture.bytesperline = 0;
    picture.sizeimage = 0;
    device.call(request, format, "set the format");
    if (!format_of_fourcc(picture.pixelformat) || V4L2_FIELD_IS_SEQUENTIAL(picture.field))
        device.fail(ENOTSUP, "set the format", "the driver chose one that cannot be read");
    return picture;
}

color_matrix matrix_of(const v4l2_pix_format& picture)
{
    std::uint32_t encoding = picture.ycbcr_enc;
    if (encoding == V4L2_YCBCR_ENC_DEFAULT)
        encoding = V4L2_MAP_YCBCR_ENC_DEFAULT(picture.colorspace);
    switch (encoding) {
    case V4L2_YCBCR_ENC_709:
    case V4L2_YCBCR_ENC_XV709:
    case V4L2_YCBCR_ENC_SMPTE240M:
        return color_matrix::bt709;
    case V4L2_YCBCR_ENC_BT2020:
    case V4L2_YCBCR_ENC_BT2020_CONST_LUM:
        return color_matrix::bt2020;
    default:
        return color_matrix::bt601;
    }
}

color_range range_of(const v4l2_pix_format& picture)
{
    const bool full = picture.quantization == V4L2_QUANTIZATION_DEFAULT
                          ? picture.colorspace == V4L2_COLORSPACE_JPEG
                          : picture.quantization == V4L2_QUANTIZATION_FULL_RANGE;
    return full ? color_range::full : color_range::limited;
}

field_order fields_of(const v4l2_pix_format& picture, v4l2_std_id standard)
{
    switch (picture.field) {
    case V4L2_FIELD_INTERLACED:
        return (standard & V4L2_STD_525_60) != 0 ? field_order::bottom_first
                                                 : field_order::top_first;
    case V4L2_FIELD_INTERLACED_TB:
        return field_order::top_first;
    case V4L2_FIELD_INTERLACED_BT:
        return field_order::bottom_first;
    default:
        return field_order::progressive;
    }
}

/// The driver gives the shape of a television pixel before any scaling, as height to width.
aspect_ratio television_aspect(const node& device, const v4l2_pix_format& picture)
{
    v4l2_cropcap source{};
    source.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    if (!device.offers(VIDIOC_CROPCAP, source, "read the aspect ratio"))
        return {};
    v4l2_crop crop{source.type, source.defrect};
    if (!device.offers(VIDIOC_G_CROP, crop, "read the aspect ratio"))
        crop.c = source.defrect;
    const std::int64_t width =
        std::int64_t{source.pixelaspect.denominator} * crop.c.width * picture.height;
    const std::int64_t height =
        std::int64_t{source.pixelaspect.numerator} * crop.c.height * picture.width;
    if (width == 0 || height == 0)
        return {};
    const std::int64_t common = std::gcd(width, height);
    return {static_cast<int>(width / common), static_cast<int>(height / common)};
}

std::chrono::nanoseconds interval_of(const node& device)
{
    v4l2_streamparm stream{};
    stream.type = V4L2_BUF_TYPE_VIDEO_CAPTURE;
    const v4l2_fract& seconds = stream.parm.capture.timeperframe;
    if (!device.offers(VIDIOC_G_PARM, stream, "read the frame rate") || seconds.denominator == 0)
        return {};
    return std::chrono::nanoseconds(std::chrono::seconds(seconds.numerator)) / seconds.denominator;
}

capture_format describe_format(const node& device, const v4l2_pix_format& picture)
{
    v4l2_std_id standard = 0;
    const bool television = device.offers(VIDIOC_G_STD, standard, "read the standard");
    return {.size = {static_cast<int>(picture.width), static_cast<int>(picture.height)},
            .format = format_of_fourcc(picture.pixelformat).value(),
            .stride = picture.bytesperline,
            .video = {matrix_of(picture), range_of(picture), fields_of(picture, standard),
                      television ? television_aspect(device, picture) : aspect_ratio{}},
            .interval = interval_of(device)};
}

} // namespace

capture_format read_format(const node& device)
{
    return describe_format(device, negotiate(device, VIDIOC_TRY_FMT, {}, {}));
}

capture_format apply_format(const node& device, std::optional<extent> size,
                            std::optional<pixel_format> format)
{
    return describe_format(device, negotiate(device, VIDIOC_S_FMT, size, format));
}

} // namespace pixelwire::detail
