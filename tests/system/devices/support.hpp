// SPDX-License-Identifier: MIT
#pragma once

#include "client.hpp"
#include "support/guest.hpp"

#include <pixelwire/pixelwire.hpp>

#include <gtest/gtest.h>

#include <functional>
#include <string>

using namespace pixelwire;
using namespace std::chrono_literals;

/// Whether `action` throws a device_error with this code, and with `words` in its message.
testing::AssertionResult fails(const std::function<void()>& action, std::errc code,
                               const std::string& words);

/// Whether a panel's glass shows `wanted`, to the five bits that RGB565 is sure to keep.
testing::AssertionResult glass_shows(const image_view& wanted, const std::string& model = "panel");

/// A model's lit LEDs once a scan has passed, as "x,y=letter " for each.
std::string lit_leds(const std::string& model = "matrix");

/// The number of times that `action` calls malloc() or any of its kin.
long allocations_in(const std::function<void()>& action);

/// A device is taken from its driver for as long as this lives.
class unbound {
public:
    explicit unbound(const device_info& device);
    unbound(const unbound&) = delete;
    unbound& operator=(const unbound&) = delete;
    ~unbound();

private:
    std::string driver_;
    std::string address_;
};

/// The model takes another port each time that it is plugged in.
std::string grabber_name();

/// Plugs the grabber in again, and waits until it is ready.
void replug_grabber();

/// Loads vivid, mainline's virtual camera, and opens it.
capture open_vivid();
