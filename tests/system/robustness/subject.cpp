// SPDX-License-Identifier: MIT
#include "subject.hpp"

#include "support/guest.hpp"

#include <fcntl.h>
#include <glob.h>
#include <libdrm/drm.h>
#include <linux/fb.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <sys/mman.h>

#include <algorithm>
#include <filesystem>

namespace robustness {
namespace {

/// The last part of the first path that matches, or nothing.
std::string first_match(const std::string& pattern)
{
    glob_t found{};
    std::string name;
    if (::glob(pattern.c_str(), 0, nullptr, &found) == 0) {
        name = std::filesystem::path(found.gl_pathv[0]).filename();
    }
    ::globfree(&found);
    return name;
}

std::string in_driver(const subject& tested, const std::string& name)
{
    return "/sys/bus/" + std::string(tested.driver) + '/' + name;
}

template <class Argument>
Argument call(const lab::descriptor& node, unsigned long request, Argument argument)
{
    lab::check(::ioctl(node.get(), request, &argument), "ioctl");
    return argument;
}

std::uint64_t address(void* object)
{
    return reinterpret_cast<std::uintptr_t>(object);
}

constexpr v4l2_buffer any_buffer{.type = V4L2_BUF_TYPE_VIDEO_CAPTURE, .memory = V4L2_MEMORY_MMAP};

} // namespace

const std::array<subject, 5> subjects{{
    {"panel", "st7735", "spi/drivers/st7735", "spi0.0", "drm/card*", interface::drm, "lab-spi"},
    {"grabber", "smi2021", "usb/drivers/smi2021", "1-1:1.0", "video4linux/video*", interface::v4l2,
     nullptr},
    {"enforma", "mbi_matrix", "spi/drivers/mbi-enforma", "spi1.0", "graphics/fb*", interface::fbdev,
     "lab-spi1"},
    {"hanover", "mbi_matrix", "platform/drivers/mbi-hanover", "sign", "graphics/fb*",
     interface::fbdev, nullptr},
    {"mbia043", "mbi_matrix", "platform/drivers/mbi-mbia043", "keyboard", "graphics/fb*",
     interface::fbdev, nullptr},
}};

bool subject::bound() const
{
    return std::filesystem::exists(in_driver(*this, device));
}

bool subject::bind() const
try {
    guest::write_file(in_driver(*this, "bind"), device);
    return true;
} catch (const std::system_error&) {
    return false;
}

void subject::unbind() const
{
    guest::write_file(in_driver(*this, "unbind"), device);
}

client::client(const subject& tested) : kind_(tested.kind)
{
    const auto path =
        (kind_ == interface::drm ? "/dev/dri/" : "/dev/") +
        first_match(in_driver(tested, std::string(tested.device) + '/' + tested.nodes));
    node_ = {::open(path.c_str(), O_RDWR | O_CLOEXEC), path.c_str()};
    if (kind_ == interface::drm) {
        start_drm();
    } else if (kind_ == interface::v4l2) {
        start_v4l2();
    } else {
        map(call(node_, FBIOGET_FSCREENINFO, fb_fix_screeninfo{}).line_length * 8, 0);
    }
    lab::check(next_frame() ? 0 : -1, "the first frame");
}

client::~client()
{
    ::munmap(mapping_.data(), mapping_.size());
}

void client::map(std::size_t size, off_t offset)
{
    void* start = ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, node_.get(), offset);
    lab::check(start == MAP_FAILED ? -1 : 0, "mmap");
    mapping_ = {static_cast<char*>(start), size};
}

void client::start_drm()
{
    std::uint32_t crtc = 0;
    std::uint32_t connector = 0;
    call(node_, DRM_IOCTL_MODE_GETRESOURCES,
         drm_mode_card_res{.crtc_id_ptr = address(&crtc),
                           .connector_id_ptr = address(&connector),
                           .count_crtcs = 1,
                           .count_connectors = 1});
    drm_mode_modeinfo mode{};
    call(node_, DRM_IOCTL_MODE_GETCONNECTOR, drm_mode_get_connector{.connector_id = connector});
    call(node_, DRM_IOCTL_MODE_GETCONNECTOR,
         drm_mode_get_connector{
             .modes_ptr = address(&mode), .count_modes = 1, .connector_id = connector});
    const auto dumb = call(node_, DRM_IOCTL_MODE_CREATE_DUMB,
                           drm_mode_create_dumb{mode.vdisplay, mode.hdisplay, 16});
    framebuffer_ =
        call(node_, DRM_IOCTL_MODE_ADDFB,
             drm_mode_fb_cmd{0, dumb.width, dumb.height, dumb.pitch, 16, 16, dumb.handle})
            .fb_id;
    map(dumb.size, call(node_, DRM_IOCTL_MODE_MAP_DUMB, drm_mode_map_dumb{dumb.handle}).offset);
    call(node_, DRM_IOCTL_MODE_SETCRTC,
         drm_mode_crtc{.set_connectors_ptr = address(&connector),
                       .count_connectors = 1,
                       .crtc_id = crtc,
                       .fb_id = framebuffer_,
                       .mode_valid = 1,
                       .mode = mode});
}

void client::start_v4l2()
{
    const auto count =
        call(node_, VIDIOC_REQBUFS, v4l2_requestbuffers{2, any_buffer.type, any_buffer.memory})
            .count;
    for (auto buffer = any_buffer; buffer.index < count; ++buffer.index) {
        call(node_, VIDIOC_QBUF, buffer);
    }
    const auto first = call(node_, VIDIOC_QUERYBUF, any_buffer);
    map(first.length, first.m.offset);
    call(node_, VIDIOC_STREAMON, any_buffer.type);
}

bool client::next_frame()
try {
    std::fill_n(mapping_.begin(), std::min<std::size_t>(mapping_.size(), 8192), ++shade_);
    if (kind_ == interface::drm) {
        call(node_, DRM_IOCTL_MODE_DIRTYFB, drm_mode_fb_dirty_cmd{framebuffer_});
    } else if (kind_ == interface::v4l2) {
        call(node_, VIDIOC_QBUF, call(node_, VIDIOC_DQBUF, any_buffer));
    } else {
        call(node_, FBIO_WAITFORVSYNC, std::uint32_t{0});
    }
    return true;
} catch (const std::system_error&) {
    return false;
}

} // namespace robustness
