// SPDX-License-Identifier: MIT
#include "scanout_buffer.hpp"

#include <pixelwire/draw.hpp>

#include <cstring>

#include <drm.h>
#include <drm_fourcc.h>
#include <sys/mman.h>

namespace pixelwire::detail {

std::uint32_t drm_format_of(pixel_format format) noexcept
{
    switch (format) {
    case pixel_format::xrgb8888:
        return DRM_FORMAT_XRGB8888;
    case pixel_format::xbgr8888:
        return DRM_FORMAT_XBGR8888;
    case pixel_format::rgb565:
        return DRM_FORMAT_RGB565;
    case pixel_format::index8:
        return DRM_FORMAT_C8;
    default:
        return 0;
    }
}

scanout_buffer::scanout_buffer(const node& card, extent size, pixel_format format)
    : card_(card.fd())
{
    drm_mode_create_dumb dumb{};
    dumb.width = static_cast<std::uint32_t>(size.width);
    dumb.height = static_cast<std::uint32_t>(size.height);
    dumb.bpp = static_cast<std::uint32_t>(bits_per_pixel(format));
    card.call(DRM_IOCTL_MODE_CREATE_DUMB, dumb, "allocate a buffer");
    handle_ = dumb.handle;
    try {
        drm_mode_fb_cmd2 framebuffer{};
        framebuffer.width = dumb.width;
        framebuffer.height = dumb.height;
        framebuffer.pixel_format = drm_format_of(format);
        framebuffer.handles[0] = handle_;
        framebuffer.pitches[0] = dumb.pitch;
        card.call(DRM_IOCTL_MODE_ADDFB2, framebuffer, "make a framebuffer");
        id_ = framebuffer.fb_id;

        drm_mode_map_dumb place{};
        place.handle = handle_;
        card.call(DRM_IOCTL_MODE_MAP_DUMB, place, "map a buffer");
        memory_.emplace(card, place.offset, static_cast<std::size_t>(dumb.size),
                        PROT_READ | PROT_WRITE);
        pixels_.emplace(memory_->bytes(), size, format, dumb.pitch);
    } catch (...) {
        destroy();
        throw;
    }
}

scanout_buffer::~scanout_buffer()
{
    destroy();
}

void scanout_buffer::destroy() noexcept
{
    if (id_ != 0)
        try_ioctl(card_, DRM_IOCTL_MODE_RMFB, &id_);
    drm_mode_destroy_dumb dumb{handle_};
    try_ioctl(card_, DRM_IOCTL_MODE_DESTROY_DUMB, &dumb);
}

void scanout_buffer::copy(const image_view& source, rect area)
{
    if (source.format() != pixels_->format()) {
        // Packed pixels can only be cut between bytes, which every eighth row and column is.
        area = bounding_box(area, {area.x & ~7, area.y & ~7, 1, 1});
        // What is transparent shows black, and not the picture before.
        if (source.format() == pixel_format::rgba32 || source.palette() != nullptr)
            fill_rect(*pixels_, area, colors::black);
        blit(*pixels_, source.crop(area), {area.x, area.y});
        return;
    }
    const std::size_t skipped = min_stride(source.format(), area.x);
    const std::size_t length = min_stride(source.format(), area.width);
    for (auto row = static_cast<std::size_t>(area.y); row < static_cast<std::size_t>(area.bottom());
         ++row)
        std::memcpy(&pixels_->bytes()[row * pixels_->stride() + skipped],
                    &source.bytes()[row * source.stride() + skipped], length);
}

} // namespace pixelwire::detail
