// SPDX-License-Identifier: MIT
#include "framebuffer.hpp"

#include <pixelwire/draw.hpp>

#include <array>
#include <cerrno>

#include <unistd.h>

namespace pixelwire::detail {
namespace {

struct fbdev_format {
    std::uint32_t bits;
    std::uint32_t red_offset;
    std::uint32_t green_length;
    pixel_format format;
};

constexpr std::array fbdev_formats{
    fbdev_format{32, 16, 8, pixel_format::xrgb8888}, fbdev_format{32, 0, 8, pixel_format::xbgr8888},
    fbdev_format{24, 16, 8, pixel_format::bgr24},    fbdev_format{24, 0, 8, pixel_format::rgb24},
    fbdev_format{16, 11, 6, pixel_format::rgb565},
};

std::optional<pixel_format> format_of(const fb_var_screeninfo& mode)
{
    // Small displays (ssd1307fb, ht16k33) have their leftmost pixel in the low bit.
    if (mode.bits_per_pixel == 1)
        return pixel_format::index1_lsb;
    for (const fbdev_format& known : fbdev_formats)
        if (known.bits == mode.bits_per_pixel && known.red_offset == mode.red.offset &&
            known.green_length == mode.green.length)
            return known.format;
    return std::nullopt;
}

std::string size_text(extent size)
{
    return std::to_string(size.width) + "x" + std::to_string(size.height);
}

} // namespace

framebuffer::framebuffer(const std::string& path) : device_(path)
{
    device_.call(FBIOGET_VSCREENINFO, mode_, "read the mode");
    device_.call(FBIOGET_FSCREENINFO, layout_, "read the mode");
    if (!format_of(mode_)) {
        fb_var_screeninfo common = mode_;
        common.bits_per_pixel = 32;
        common.red = {16, 8, 0};
        common.green = {8, 8, 0};
        common.blue = {0, 8, 0};
        common.transp = {};
        set_mode(common, "change to XRGB8888");
    }
    original_ = mode_;
    make_canvas(size());
}

extent framebuffer::size() const noexcept
{
    return {static_cast<int>(mode_.xres), static_cast<int>(mode_.yres)};
}

void framebuffer::set_mode(fb_var_screeninfo mode, std::string_view operation)
{
    mode.xoffset = 0;
    mode.yoffset = 0;
    mode.activate = FB_ACTIVATE_NOW;
    if (!device_.offers(FBIOPUT_VSCREENINFO, mode, operation))
        device_.fail(EINVAL, operation,
                     "the driver refuses; its memory is " + std::to_string(layout_.smem_len) +
                         " bytes");
    device_.call(FBIOGET_VSCREENINFO, mode_, operation);
    device_.call(FBIOGET_FSCREENINFO, layout_, operation);
}

void framebuffer::make_canvas(extent size)
{
    const auto format = format_of(mode_);
    if (!format || layout_.type != FB_TYPE_PACKED_PIXELS)
        device_.fail(ENOTSUP, "draw", "only RGB565, 24-bit, 32-bit and 1-bit pixels are known");
    const std::size_t stride =
        std::max<std::size_t>(layout_.line_length, min_stride(*format, size.width));
    std::vector<std::byte> memory(stride * static_cast<std::size_t>(size.height));
    pixelwire::canvas fresh(memory, size, *format, stride);
    if (layout_.visual == FB_VISUAL_MONO01 && is_indexed(*format))
        fresh.set_palette({colors::white, colors::black});
    fill(fresh, colors::black);
    memory_ = std::move(memory);
    canvas_ = std::move(fresh);
    origin_ = {};
    shown_ = false;
}

void framebuffer::set_virtual_size(extent wanted)
{
    const std::string operation = "have a virtual size of " + size_text(wanted);
    if (wanted.width < size().width || wanted.height < size().height)
        device_.fail(EINVAL, operation, "the least is " + size_text(size()));
    fb_var_screeninfo mode = mode_;
    mode.xres_virtual = static_cast<std::uint32_t>(wanted.width);
    mode.yres_virtual = static_cast<std::uint32_t>(wanted.height);
    set_mode(mode, operation);
    resized_ = true;
    if (mode_.xres_virtual < mode.xres_virtual || mode_.yres_virtual < mode.yres_virtual) {
        make_canvas(size());
        device_.fail(EINVAL, operation, "the driver chose a smaller one");
    }
    make_canvas(wanted);
}

void framebuffer::restore_size()
{
    const auto left = static_cast<int>(mode_.xoffset);
    const auto top = static_cast<int>(mode_.yoffset);
    // The canvas may have been drawn on since it was shown, so the picture is read back.
    const bool readable = shown_ && ::pread(device_.fd(), memory_.data(), memory_.size(), 0) > 0;
    pixelwire::canvas visible(size());
    blit(visible, canvas_->view(), {-left, -top});
    set_mode(original_, "put the mode back");
    resized_ = false;
    make_canvas(size());
    if (readable)
        blit(*canvas_, visible.view());
    show();
}

void framebuffer::pan(point origin)
{
    const rect window{origin.x, origin.y, size().width, size().height};
    if (intersection(window, canvas_->bounds()) != window)
        device_.fail(EINVAL, "pan to " + std::to_string(origin.x) + "," + std::to_string(origin.y),
                     "the canvas is " + size_text(canvas_->size()) +
                         ", and set_virtual_size() enlarges it");
    origin_ = origin;
}

void framebuffer::write_rows(int first, int count)
{
    const std::size_t stride = canvas_->stride();
    std::size_t offset = stride * static_cast<std::size_t>(first);
    const std::size_t end = offset + stride * static_cast<std::size_t>(count);
    while (offset < end) {
        const ssize_t written =
            ::pwrite(device_.fd(), &memory_[offset], end - offset, static_cast<off_t>(offset));
        if (written > 0)
            offset += static_cast<std::size_t>(written);
        else if (written == 0 || errno != EINTR)
            device_.fail(written == 0 ? ENOSPC : errno, "present");
    }
}

void framebuffer::show()
{
    if (canvas_->bytes().data() != memory_.data())
        device_.fail(EINVAL, "present", "the canvas was replaced; draw on it instead");
    const bool moved =
        origin_ != point{static_cast<int>(mode_.xoffset), static_cast<int>(mode_.yoffset)};
    rect changed;
    for (const rect area : canvas_->damage())
        changed = bounding_box(changed, area);
    // With nothing new, one row still takes the display back from the kernel's message.
    if (changed.empty() && !moved)
        changed = {0, origin_.y, 1, 1};
    write_rows(changed.y, changed.height);
    canvas_->clear_damage();
    shown_ = true;

    if (moved) {
        fb_var_screeninfo panned = mode_;
        panned.xoffset = static_cast<std::uint32_t>(origin_.x);
        panned.yoffset = static_cast<std::uint32_t>(origin_.y);
        device_.call(FBIOPAN_DISPLAY, panned, "pan");
        mode_ = panned;
    }
}

} // namespace pixelwire::detail
