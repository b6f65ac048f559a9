// SPDX-License-Identifier: MIT
// A logic analyser on a line, a bus and a PWM channel, with a pulse generator on a second line.
// It is how the tap itself is tested, and the smallest example of a model.
#include "model.hpp"

#include <map>
#include <stdexcept>
#include <utility>

namespace lab {
namespace {

class analyser final : public model {
public:
    analyser(const settings& node, harness& wires) : wires_(wires), output_(node.pin("output"))
    {
        wires.watch_line(node.pin("line"), [this](const edge& seen) {
            note(seen.at);
            ++figures_[seen.to == level::high ? "rises" : "falls"];
        });
        wires.watch_bus(node.pin("select"), [this](const transfer& seen) { take(seen); });
        wires.watch_pwm(node.pin("pwm"), [this](const pwm_state& seen) {
            note(seen.at);
            figures_["pwm_period_ns"] = seen.period.count();
            figures_["pwm_duty_ns"] = seen.duty.count();
        });
    }

    std::string command(std::span<const std::string> words) override
    {
        if (words.size() == 2 && words[0] == "pulse") {
            const time period(std::stoll(words[1]));
            wires_.drive(output_, {.period = period, .high = period / 2});
            return {};
        }
        if (words[0] != "take") {
            throw std::invalid_argument("the analyser knows take, and pulse PERIOD_NS");
        }
        std::string text;
        for (const auto& [name, value] : std::exchange(figures_, {})) {
            text += name + ' ' + std::to_string(value) + '\n';
        }
        return text;
    }

private:
    void note(time at)
    {
        if (at < std::exchange(latest_, at)) {
            wires_.breach(at, "an event came after a later one");
        }
    }

    /// Answers a read with the complement of what it hears.
    void take(const transfer& seen)
    {
        note(seen.start);
        if (!seen.selected) {
            wires_.breach(seen.start, "a transfer without the chip select");
        }
        figures_["bits"] += static_cast<std::int64_t>(seen.bits);
        figures_["busy_ns"] += (seen.end - seen.start).count();
        auto& last_four = figures_["last_four"];
        for (const auto byte : seen.mosi) {
            last_four = (last_four << 8 | byte) & 0xffffffff;
        }
        for (std::size_t i = 0; i < seen.miso.size(); ++i) {
            seen.miso[i] = ~seen.mosi[i];
        }
    }

    harness& wires_;
    wire output_;
    time latest_{};
    std::map<std::string, std::int64_t> figures_;
};

const registration analyser_registration("analyser", make_model<analyser>);

} // namespace
} // namespace lab
