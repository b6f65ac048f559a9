// SPDX-License-Identifier: MIT
#pragma once

#include "node.hpp"

#include <pixelwire/canvas.hpp>

#include <optional>
#include <vector>

#include <linux/fb.h>

namespace pixelwire::detail {

/// An fbdev device, and a canvas with the same layout as its memory.
class framebuffer {
public:
    explicit framebuffer(const std::string& path);
    framebuffer(const framebuffer&) = delete;
    framebuffer& operator=(const framebuffer&) = delete;

    [[nodiscard]] const node& device() const noexcept { return device_; }
    [[nodiscard]] extent size() const noexcept;
    [[nodiscard]] pixelwire::canvas& canvas() noexcept { return *canvas_; }

    void set_virtual_size(extent wanted);
    void pan(point origin);
    [[nodiscard]] bool resized() const noexcept { return resized_; }
    /// Puts the device's mode back, with what was visible at its top left corner.
    void restore_size();

    /// Writes the damaged rows in one piece, and pans.
    void show();

private:
    void set_mode(fb_var_screeninfo mode, std::string_view operation);
    void make_canvas(extent size);
    void write_rows(int first, int count);

    node device_;
    fb_var_screeninfo original_{};
    fb_var_screeninfo mode_{};
    fb_fix_screeninfo layout_{};
    std::vector<std::byte> memory_;
    std::optional<pixelwire::canvas> canvas_;
    point origin_;
    bool resized_ = false;
    bool shown_ = false;
};

} // namespace pixelwire::detail
