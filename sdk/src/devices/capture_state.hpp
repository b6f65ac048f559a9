// SPDX-License-Identifier: MIT
#pragma once

#include "buffer_ring.hpp"
#include "node.hpp"
#include "waiter.hpp"

#include <pixelwire/capture.hpp>

namespace pixelwire {

struct capture::state {
    state(device_info found, const executor& io)
        : info(std::move(found)), device(info.path), waits(io, info.path)
    {
    }
    state(const state&) = delete;
    state& operator=(const state&) = delete;
    ~state() { stop(); }

    void start();
    void stop() noexcept;
    detail::condition<frame> frame_ready();

    device_info info;
    detail::node device;
    capture_mode mode = capture_mode::every_frame;
    int buffer_count = 4;
    std::shared_ptr<detail::buffer_ring> ring; ///< Null unless capturing.
    detail::waiter waits;
};

} // namespace pixelwire
