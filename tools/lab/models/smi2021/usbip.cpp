// SPDX-License-Identifier: MIT
#include "usbip.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <sys/socket.h>

#include <atomic>
#include <cstring>
#include <fstream>
#include <stdexcept>

namespace lab::smi2021 {
namespace {

constexpr const char* controller = "/sys/devices/platform/vhci_hcd.0";
/// Every vhci-hcd has at least so many high-speed ports.
constexpr unsigned controller_ports = 8;

enum usbip_command : std::uint8_t { cmd_submit = 1, cmd_unlink, ret_submit, ret_unlink };

/// The big-endian words that begin every message. From the sixth on they depend on the command.
using usbip_header = std::array<std::uint32_t, 12>;

/// Room for all that a driver can have outstanding, so that a reply never blocks.
constexpr int socket_buffer = 8 << 20;

std::string high_speed_bus()
{
    for (int bus = 1; bus < 64; ++bus) {
        std::ifstream file(controller + ("/usb" + std::to_string(bus)) + "/speed");
        if (int speed = 0; file >> speed && speed == 480) {
            return std::to_string(bus);
        }
    }
    throw std::runtime_error("vhci-hcd is not loaded");
}

/// Ports are taken in turn: the host may still be busy with the device that has just left one.
unsigned attach_to_free_port(int socket, bool high_speed)
{
    static std::atomic<unsigned> next_port;
    const descriptor attach(::open((controller + std::string("/attach")).c_str(), O_WRONLY),
                            "vhci-hcd");
    for (unsigned tries = 0; tries < controller_ports; ++tries) {
        const unsigned port = next_port++ % controller_ports;
        const auto order =
            std::to_string(port) + ' ' + std::to_string(socket) + (high_speed ? " 1 3" : " 1 2");
        if (::pwrite(attach.get(), order.data(), order.size(), 0) >= 0) {
            return port;
        }
    }
    throw std::system_error(errno, std::generic_category(), "no free port on vhci-hcd");
}

void send_parts(int socket, std::span<iovec> parts)
{
    const msghdr message{.msg_iov = parts.data(), .msg_iovlen = parts.size()};
    // It fails only if the host has gone, which the next receive() will see.
    TEMP_FAILURE_RETRY(::sendmsg(socket, &message, MSG_NOSIGNAL));
}

void swap_words(std::vector<iso_packet>& packets)
{
    for (auto& packet : packets) {
        packet = {htonl(packet.offset), htonl(packet.length), htonl(packet.actual_length),
                  static_cast<std::int32_t>(htonl(packet.status))};
    }
}

} // namespace

usb_port::usb_port(bool high_speed)
{
    std::array<int, 2> ends{};
    check(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
    socket_ = descriptor(ends[0], "socketpair");
    const descriptor host(ends[1], "socketpair");
    check(::setsockopt(fd(), SOL_SOCKET, SO_SNDBUFFORCE, &socket_buffer, sizeof socket_buffer),
          "SO_SNDBUFFORCE");
    const auto bus = high_speed_bus();
    const auto port = attach_to_free_port(host.get(), high_speed);
    path_ = "/sys/bus/usb/devices/" + bus + '-' + std::to_string(port + 1);
}

usb_port::~usb_port()
{
    // Closing would do nothing while another thread polls the socket.
    ::shutdown(fd(), SHUT_RDWR);
}

bool usb_port::read_all(void* to, std::size_t count)
{
    closed_ |= count > 0 && TEMP_FAILURE_RETRY(::recv(fd(), to, count, MSG_WAITALL)) !=
                                static_cast<ssize_t>(count);
    return !closed_;
}

std::optional<usb_request> usb_port::receive()
{
    usbip_header header{};
    const auto first = ::recv(fd(), header.data(), sizeof header, MSG_DONTWAIT);
    if (first <= 0) {
        closed_ |= first == 0 || errno != EAGAIN;
        return std::nullopt;
    }
    if (!read_all(reinterpret_cast<char*>(header.data()) + first, sizeof header - first)) {
        return std::nullopt;
    }

    usb_request request{.number = ntohl(header[1]), .endpoint = ntohl(header[4])};
    if (ntohl(header[0]) == cmd_unlink) {
        request.cancels = ntohl(header[5]);
        return request;
    }
    const bool is_in = header[3] != 0;
    request.out.resize(is_in ? 0 : ntohl(header[6]));
    request.packets.resize(request.endpoint == 0 ? 0 : ntohl(header[8]));
    request.interval = ntohl(header[9]);
    std::memcpy(request.setup.data(), &header[10], request.setup.size());
    if (!read_all(request.out.data(), request.out.size()) ||
        !read_all(request.packets.data(), request.packets.size() * sizeof(iso_packet))) {
        return std::nullopt;
    }
    swap_words(request.packets);
    return request;
}

void usb_port::complete(const usb_request& request, int status, std::span<const std::uint8_t> in)
{
    std::uint32_t errors = 0;
    for (const auto& packet : request.packets) {
        errors += packet.status != 0 ? 1 : 0;
    }
    auto packets = request.packets;
    swap_words(packets);

    usbip_header header{htonl(ret_submit), htonl(request.number)};
    header[5] = htonl(status);
    header[6] = htonl(in.size() + (status == 0 ? request.out.size() : 0));
    header[8] = htonl(packets.size());
    header[9] = htonl(errors);
    std::array<iovec, 3> parts{{{header.data(), sizeof header},
                                {const_cast<std::uint8_t*>(in.data()), in.size()},
                                {packets.data(), packets.size() * sizeof(iso_packet)}}};
    send_parts(fd(), parts);
}

void usb_port::confirm_cancel(const usb_request& request, bool was_pending)
{
    usbip_header header{htonl(ret_unlink), htonl(request.number)};
    header[5] = htonl(was_pending ? -ECONNRESET : 0);
    std::array<iovec, 1> parts{{{header.data(), sizeof header}}};
    send_parts(fd(), parts);
}

} // namespace lab::smi2021
