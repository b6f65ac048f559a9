// SPDX-License-Identifier: MIT
// The daemon that runs the chip models inside the lab.
#include "board.hpp"
#include "protocol.hpp"

#include <poll.h>
#include <sched.h>
#include <sys/socket.h>

#include <array>
#include <csignal>
#include <iostream>

namespace {

/// Above every ordinary program, and below the kernel's own real-time threads.
constexpr sched_param priority{10};

void serve(lab::board& board, const lab::descriptor& listener)
{
    const lab::descriptor client(::accept4(listener.get(), nullptr, nullptr, SOCK_CLOEXEC),
                                 "accept");
    lab::protocol::reply answer;
    try {
        answer = {true, board.command(lab::protocol::receive_request(client))};
    } catch (const lab::tap::overflow&) {
        throw;
    } catch (const std::exception& refusal) {
        answer = {false, refusal.what()};
    }
    try {
        lab::protocol::send_reply(client, answer);
    } catch (const std::system_error&) {
        // The client was killed before it had its answer.
    }
}

} // namespace

int main()
try {
    std::signal(SIGPIPE, SIG_IGN);
    lab::check(::sched_setscheduler(0, SCHED_FIFO, &priority), "sched_setscheduler");
    lab::tap wires;
    lab::board board(wires, "/sys/firmware/devicetree/base/lab-models");
    const auto listener = lab::protocol::listen();
    std::cout << "ready" << std::endl;

    for (;;) {
        std::array<pollfd, 2> sources{{{wires.fd(), POLLIN}, {listener.get(), POLLIN}}};
        lab::check(TEMP_FAILURE_RETRY(::poll(sources.data(), sources.size(), -1)), "poll");
        wires.drain();
        if (sources[1].revents != 0) {
            serve(board, listener);
        }
    }
} catch (const std::exception& error) {
    std::cerr << "labd: " << error.what() << '\n';
    return 1;
}
