// SPDX-License-Identifier: MIT
#include "protocol.hpp"

#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <stdexcept>
#include <string_view>

namespace lab::protocol {
namespace {

constexpr sockaddr_un address{AF_UNIX, "/run/labd.socket"};

descriptor open_socket(decltype(::connect) attach, const char* what)
{
    descriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), "socket");
    check(attach(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address), what);
    return socket;
}

void send_all(const descriptor& peer, std::string_view bytes)
{
    while (!bytes.empty()) {
        const auto sent =
            TEMP_FAILURE_RETRY(::send(peer.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL));
        bytes.remove_prefix(check(sent, "send"));
    }
}

std::string receive_all(const descriptor& peer)
{
    std::string bytes;
    std::array<char, 65536> block;
    while (const auto size =
               check(TEMP_FAILURE_RETRY(::read(peer.get(), block.data(), block.size())), "read")) {
        bytes.append(block.data(), size);
    }
    return bytes;
}

} // namespace

descriptor listen()
{
    auto socket = open_socket(::bind, "cannot create the lab's socket");
    check(::listen(socket.get(), SOMAXCONN), "listen");
    return socket;
}

descriptor connect()
{
    return open_socket(::connect, "cannot reach the chip models");
}

void send_request(const descriptor& peer, const std::vector<std::string>& words)
{
    std::string bytes;
    for (const auto& word : words) {
        bytes += word + '\0';
    }
    send_all(peer, bytes);
    check(::shutdown(peer.get(), SHUT_WR), "shutdown");
}

std::vector<std::string> receive_request(const descriptor& peer)
{
    const auto bytes = receive_all(peer);
    std::vector<std::string> words;
    for (std::size_t at = 0; at < bytes.size(); at += words.back().size() + 1) {
        words.emplace_back(bytes.c_str() + at);
    }
    return words;
}

void send_reply(const descriptor& peer, const reply& answer)
{
    send_all(peer, answer.accepted ? "+" : "-");
    send_all(peer, answer.text);
}

reply receive_reply(const descriptor& peer)
{
    const auto bytes = receive_all(peer);
    if (bytes.empty()) {
        throw std::runtime_error("the chip models ended without an answer");
    }
    return {bytes.front() == '+', bytes.substr(1)};
}

} // namespace lab::protocol
