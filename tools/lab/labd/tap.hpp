// SPDX-License-Identifier: MIT
#pragma once

#include "descriptor.hpp"
#include "harness.hpp"

#include <array>
#include <map>
#include <set>
#include <stdexcept>
#include <vector>

struct labtap_message;

namespace lab {

template <class Event>
using handler = std::function<void(const Event&)>;

/// The daemon's end of /dev/labtap: hands events to whoever watches their wire.
class tap {
public:
    struct overflow : std::runtime_error {
        overflow() : runtime_error("the bus tap overflowed, so the models have missed events") {}
    };

    tap();

    int fd() const { return device_.get(); }
    std::uint64_t events() const { return events_; }

    void watch(wire line, handler<edge> call)
    {
        lines_.at(line.index).emplace_back(line.controller, std::move(call));
    }
    void watch(wire select, handler<chip_select> call)
    {
        selects_.emplace(select, std::move(call));
    }
    void watch(wire select, handler<transfer> call) { buses_.emplace(select, std::move(call)); }
    void watch(wire channel, handler<pwm_state> call) { pwms_.emplace(channel, std::move(call)); }
    void drive(wire line, waveform wave);

    /// Delivers all that is queued, and returns the time up to which nothing is left out.
    time drain();

private:
    void deliver(const labtap_message& event, std::span<const std::uint8_t> data);
    void deliver_transfer(const labtap_message& event, std::span<const std::uint8_t> data);
    void order(int type, wire to, const void* data, std::size_t size);

    descriptor device_;
    std::vector<std::uint8_t> buffer_;
    std::size_t filled_ = 0;
    std::uint64_t events_ = 0;
    time latest_{};
    std::set<wire> selected_;
    /// Controllers and handlers by line number: a bit-banged bus makes a million edges a second.
    std::array<std::vector<std::pair<std::uint32_t, handler<edge>>>, 256> lines_;
    std::multimap<wire, handler<chip_select>> selects_;
    std::multimap<wire, handler<transfer>> buses_;
    std::multimap<wire, handler<pwm_state>> pwms_;
};

} // namespace lab
