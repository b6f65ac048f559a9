// SPDX-License-Identifier: MIT
#pragma once

#include "node.hpp"

#include <pixelwire/canvas.hpp>

#include <cstdint>
#include <optional>

namespace pixelwire::detail {

/// DRM's code for a format, or 0 if it has none.
std::uint32_t drm_format_of(pixel_format format) noexcept;

/// A mapped dumb buffer, and the DRM framebuffer that shows it.
class scanout_buffer {
public:
    scanout_buffer(const node& card, extent size, pixel_format format);
    scanout_buffer(const scanout_buffer&) = delete;
    scanout_buffer& operator=(const scanout_buffer&) = delete;
    ~scanout_buffer();

    [[nodiscard]] std::uint32_t id() const noexcept { return id_; }

    /// Brings the buffer up to date in `area`, converting if the formats differ.
    void copy(const image_view& source, rect area);

private:
    void destroy() noexcept;

    int card_;
    std::uint32_t handle_ = 0;
    std::uint32_t id_ = 0;
    std::optional<mapping> memory_;
    std::optional<canvas> pixels_;
};

} // namespace pixelwire::detail
