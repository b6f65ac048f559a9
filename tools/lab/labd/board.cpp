// SPDX-License-Identifier: MIT
#include "board.hpp"

#include <ctime>
#include <fstream>
#include <iterator>
#include <stdexcept>

namespace lab {
namespace {

/// A broken driver can breach a rule with every byte.
constexpr std::size_t most_breaches_listed = 50;

settings read_node(const std::filesystem::path& node)
{
    std::map<std::string, std::string> properties;
    for (const auto& property : std::filesystem::directory_iterator(node)) {
        if (property.is_regular_file()) {
            std::ifstream file(property.path(), std::ios::binary);
            properties[property.path().filename()].assign(std::istreambuf_iterator<char>(file), {});
        }
    }
    return {node.filename(), std::move(properties)};
}

time processor_time()
{
    timespec used{};
    check(::clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used), "clock_gettime");
    return std::chrono::seconds(used.tv_sec) + time(used.tv_nsec);
}

} // namespace

/// Holds one model, and is its harness.
class board::socket final : public harness {
public:
    socket(board& owner, const settings& node)
        : owner_(owner), name_(node.name()), chip_(create_model(node, *this))
    {
    }

    model& chip() { return *chip_; }

    void watch_line(wire line, handler<edge> call) override
    {
        owner_.wires_.watch(line, std::move(call));
    }
    void watch_select(wire select, handler<chip_select> call) override
    {
        owner_.wires_.watch(select, std::move(call));
    }
    void watch_bus(wire select, handler<transfer> call) override
    {
        owner_.wires_.watch(select, std::move(call));
    }
    void watch_pwm(wire channel, handler<pwm_state> call) override
    {
        owner_.wires_.watch(channel, std::move(call));
    }
    void drive(wire line, waveform wave) override { owner_.wires_.drive(line, wave); }
    void breach(time at, std::string rule) override
    {
        const auto seconds = std::chrono::duration<double>(at).count();
        owner_.record('[' + std::to_string(seconds) + "] " + name_ + ": " + rule);
    }

private:
    board& owner_;
    std::string name_;
    std::unique_ptr<model> chip_;
};

board::board(tap& wires, const std::filesystem::path& nodes) : wires_(wires)
{
    for (const auto& node : std::filesystem::directory_iterator(nodes)) {
        if (node.is_directory()) {
            sockets_[node.path().filename()] = std::make_unique<socket>(*this, read_node(node));
        }
    }
}

board::~board() = default;

std::string board::command(std::span<const std::string> words)
{
    if (words.size() < 2) {
        throw std::runtime_error("a command needs the name of a model and a verb");
    }
    const auto now = wires_.drain();
    if (words[0] == "lab") {
        return own_command(words[1], now);
    }

    const auto found = sockets_.find(words[0]);
    if (found == sockets_.end()) {
        throw std::runtime_error("this board has no model called " + words[0]);
    }
    auto& chip = found->second->chip();
    chip.advance(now);
    if (words[1] != "picture") {
        return chip.command(words.subspan(1));
    }
    const auto emitted = chip.render();
    if (!emitted) {
        throw std::runtime_error(words[0] + " is not a display");
    }
    return to_ppm(*emitted);
}

std::string board::own_command(const std::string& verb, time now)
{
    const auto names_where = [&](const auto& holds) {
        std::string names;
        for (const auto& [name, holder] : sockets_) {
            holder->chip().advance(now);
            if (holds(holder->chip())) {
                names += name + '\n';
            }
        }
        return names;
    };

    if (verb == "models") {
        return names_where([](model&) { return true; });
    }
    if (verb == "displays") {
        return names_where([](model& chip) { return chip.render().has_value(); });
    }
    if (verb == "unsettled") {
        return names_where([](model& chip) { return !chip.settled(); });
    }
    if (verb == "take-breaches") {
        for (const auto& [name, holder] : sockets_) {
            holder->chip().advance(now);
        }
        return take_breaches();
    }
    if (verb == "stats") {
        return "events " + std::to_string(wires_.events()) + "\ncpu_ns " +
               std::to_string(processor_time().count()) + '\n';
    }
    throw std::runtime_error("lab knows models, displays, unsettled, take-breaches and stats");
}

void board::record(std::string breach)
{
    const std::scoped_lock lock(breaches_mutex_);
    if (++breach_count_ <= most_breaches_listed) {
        breaches_ += std::move(breach) + '\n';
    }
}

std::string board::take_breaches()
{
    const std::scoped_lock lock(breaches_mutex_);
    if (const auto count = std::exchange(breach_count_, 0); count > most_breaches_listed) {
        breaches_ += "and " + std::to_string(count - most_breaches_listed) + " more\n";
    }
    return std::exchange(breaches_, {});
}

} // namespace lab
