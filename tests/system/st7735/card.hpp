// SPDX-License-Identifier: MIT
// A plain libdrm client, so that the driver's tests do not depend on the SDK.
#pragma once

#include "descriptor.hpp"
#include "scene.hpp"

#include <drm_fourcc.h>
#include <xf86drmMode.h>

#include <chrono>
#include <span>
#include <string>

namespace st7735_test {

std::chrono::nanoseconds now();

/// A mapped dumb buffer and its framebuffer.
class buffer {
public:
    buffer(int card, int width, int height, std::uint32_t format);
    buffer(const buffer&) = delete;
    buffer& operator=(const buffer&) = delete;
    ~buffer();

    /// C8 takes the blue of each pixel as its index.
    void draw(const image& picture);
    std::uint32_t id() const { return id_; }
    /// A framebuffer of another card for the same memory, passed as a dma-buf.
    std::uint32_t share_with(int other_card) const;

private:
    std::uint32_t add_framebuffer(int card, std::uint32_t handle) const;

    int card_;
    std::uint32_t format_;
    drm_mode_create_dumb dumb_{};
    std::uint8_t* pixels_ = nullptr;
    std::uint32_t id_ = 0;
};

struct vblank {
    unsigned sequence = 0;
    std::chrono::nanoseconds at{};
};

/// Calls throw std::system_error.
class card {
public:
    explicit card(const std::string& path);

    int fd() const { return fd_.get(); }
    int width() const { return mode_.hdisplay; }
    int height() const { return mode_.vdisplay; }
    double refresh_hz() const { return mode_.clock * 1e3 / (mode_.htotal * mode_.vtotal); }
    std::pair<int, int> size_mm() const { return size_mm_; }
    buffer make_buffer(std::uint32_t format = DRM_FORMAT_RGB565) const
    {
        return {fd(), width(), height(), format};
    }

    void show(std::uint32_t framebuffer, int x = 0, int y = 0);
    void turn_off();
    void start_flip(std::uint32_t framebuffer);
    vblank finish_flip();
    vblank flip(std::uint32_t framebuffer);
    void report_damage(std::uint32_t framebuffer, std::span<drmModeClip> clips = {});
    vblank wait_for_vblank();
    /// Sets GAMMA_LUT from 0xRRGGBB entries.
    void set_palette(std::span<const std::uint32_t> colors);

private:
    lab::descriptor fd_;
    std::uint32_t crtc_ = 0;
    std::uint32_t connector_ = 0;
    drmModeModeInfo mode_{};
    std::pair<int, int> size_mm_;
};

} // namespace st7735_test
