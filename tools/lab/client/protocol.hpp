// SPDX-License-Identifier: MIT
#pragma once

#include "descriptor.hpp"

#include <string>
#include <vector>

/// Both ends of the daemon's socket. A connection carries one request, as words that each end in
/// a NUL, and one reply, as '+' or '-' and then any bytes. Each ends with the end of its stream.
namespace lab::protocol {

struct reply {
    bool accepted = false;
    std::string text;
};

descriptor listen();
descriptor connect();

void send_request(const descriptor& peer, const std::vector<std::string>& words);
std::vector<std::string> receive_request(const descriptor& peer);
void send_reply(const descriptor& peer, const reply& answer);
reply receive_reply(const descriptor& peer);

} // namespace lab::protocol
