// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/geometry.hpp>
#include <pixelwire/pixel_format.hpp>
#include <pixelwire/video_info.hpp>

#include <chrono>
#include <cstddef>
#include <string>

namespace pixelwire {

enum class capture_mode {
    every_frame,  ///< Frames come in order, for recording.
    latest_frame, ///< Frames that have been overtaken are skipped, for live views.
};

enum class signal_status {
    present,
    no_color, ///< There is a picture, in black and white.
    no_lock,  ///< There is a signal, but no steady picture: perhaps the wrong standard.
    absent,
};

struct capture_format {
    extent size{};
    pixel_format format = pixel_format::uyvy;
    std::size_t stride = 0;
    video_info video{};
    /// From one frame to the next; 0 if the driver does not say.
    std::chrono::nanoseconds interval{};
};

/// A numeric setting. Switches are 0 or 1, and menus go by the index of their entries.
struct control_info {
    /// As v4l2-ctl spells it: "brightness", "chroma_agc".
    std::string name{};
    int minimum = 0;
    int maximum = 0;
    int step = 1;
    int default_value = 0;
    bool read_only = false;
};

} // namespace pixelwire
