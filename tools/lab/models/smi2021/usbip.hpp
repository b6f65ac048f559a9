// SPDX-License-Identifier: MIT
#pragma once

#include "descriptor.hpp"

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace lab::smi2021 {

struct iso_packet {
    std::uint32_t offset = 0;
    std::uint32_t length = 0;
    std::uint32_t actual_length = 0;
    std::int32_t status = 0;
};

/// A transfer that the host submits, or its wish to cancel one.
struct usb_request {
    std::uint32_t number = 0;
    std::optional<std::uint32_t> cancels;
    unsigned endpoint = 0;
    std::uint32_t interval = 0;
    std::array<std::uint8_t, 8> setup{};
    std::vector<std::uint8_t> out;
    std::vector<iso_packet> packets;
};

/// The device's end of a USB/IP connection to a port of vhci-hcd. To destroy it is to unplug.
class usb_port {
public:
    explicit usb_port(bool high_speed);
    usb_port(const usb_port&) = delete;
    usb_port& operator=(const usb_port&) = delete;
    ~usb_port();

    int fd() const { return socket_.get(); }
    /// The host has detached the port.
    bool closed() const { return closed_; }
    /// Where the device appears in sysfs.
    const std::string& path() const { return path_; }

    /// The next request, if one is waiting.
    std::optional<usb_request> receive();
    /// `in` holds the data of isochronous packets without gaps.
    void complete(const usb_request& request, int status, std::span<const std::uint8_t> in);
    void confirm_cancel(const usb_request& request, bool was_pending);

private:
    bool read_all(void* to, std::size_t count);

    descriptor socket_;
    std::string path_;
    bool closed_ = false;
};

} // namespace lab::smi2021
