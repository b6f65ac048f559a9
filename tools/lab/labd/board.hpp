// SPDX-License-Identifier: MIT
#pragma once

#include "model.hpp"
#include "tap.hpp"

#include <filesystem>
#include <mutex>

namespace lab {

/// The models that a board's devicetree lists, wired to the tap, and the breaches they report.
class board {
public:
    board(tap& wires, const std::filesystem::path& nodes);
    ~board();

    /// Answers NAME VERB ARGUMENTS..., where NAME is a model, or "lab" for the board itself.
    std::string command(std::span<const std::string> words);

private:
    class socket;

    std::string own_command(const std::string& verb, time now);
    void record(std::string breach);
    std::string take_breaches();

    tap& wires_;
    std::mutex breaches_mutex_;
    std::string breaches_;
    std::size_t breach_count_ = 0;
    std::map<std::string, std::unique_ptr<socket>> sockets_;
};

} // namespace lab
