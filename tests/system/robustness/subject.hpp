// SPDX-License-Identifier: MIT
#pragma once

#include "descriptor.hpp"

#include <array>
#include <ostream>
#include <span>
#include <string>

namespace robustness {

enum class interface { drm, v4l2, fbdev };

/// A device on the board "everything", and its driver.
struct subject {
    const char* name;
    const char* module;
    const char* driver; ///< under /sys/bus
    const char* device;
    const char* nodes; ///< a pattern, under the device
    interface kind;
    const char* spi; ///< its controller, if it has one

    bool bound() const;
    /// False if the probe failed.
    bool bind() const;
    void unbind() const;
};

extern const std::array<subject, 5> subjects;

inline std::ostream& operator<<(std::ostream& out, const subject& tested)
{
    return out << tested.name;
}

/// A program in the middle of its work: the node is open and running, and a buffer is mapped.
class client {
public:
    /// Throws unless a whole frame goes out or comes in.
    explicit client(const subject& tested);
    client(const client&) = delete;
    client& operator=(const client&) = delete;
    ~client();

    /// Uses the mapping and asks for another frame, and says whether there was one.
    bool next_frame();

private:
    void map(std::size_t size, off_t offset);
    void start_drm();
    void start_v4l2();

    interface kind_;
    lab::descriptor node_;
    std::span<char> mapping_;
    std::uint32_t framebuffer_ = 0;
    char shade_ = 0x40;
};

} // namespace robustness
