// SPDX-License-Identifier: MIT
#include "led_board.hpp"

#include <cmath>
#include <string_view>

namespace lab::leds {
namespace {

/// A letter for each mix of colours.
std::string describe_dots(const light& emitted)
{
    constexpr std::string_view letters = ".rgybmcw";
    std::string text;
    for (int y = 0; y < emitted.height; ++y) {
        for (int x = 0; x < emitted.width; ++x) {
            const auto& duty = emitted.at(x, y);
            text += letters[(duty[red] > 0 ? 1 : 0) + (duty[green] > 0 ? 2 : 0) +
                            (duty[blue] > 0 ? 4 : 0)];
        }
        text += '\n';
    }
    return text;
}

/// "x y red green blue" for each LED that emits, in billionths of the time.
std::string describe_light(const light& emitted)
{
    std::string text;
    for (int y = 0; y < emitted.height; ++y) {
        for (int x = 0; x < emitted.width; ++x) {
            if (emitted.at(x, y) == std::array<double, 3>{}) {
                continue;
            }
            text += std::to_string(x) + ' ' + std::to_string(y);
            for (const double duty : emitted.at(x, y)) {
                text += ' ' + std::to_string(std::llround(duty * 1e9));
            }
            text += '\n';
        }
    }
    return text;
}

} // namespace

std::string to_hex(std::span<const std::uint8_t> bytes)
{
    constexpr std::string_view digits = "0123456789ABCDEF";
    std::string text;
    for (const unsigned byte : bytes) {
        text += {' ', digits[byte / 16], digits[byte % 16]};
    }
    return text.erase(0, 1);
}

std::optional<picture> led_board::render()
{
    return photograph(emitted(now_), look());
}

std::string led_board::command(std::span<const std::string> words)
{
    const auto& verb = words.front();
    if (verb == "dots") {
        return describe_dots(emitted(now_));
    }
    if (verb == "light") {
        return describe_light(emitted(now_));
    }
    if (verb == "stats") {
        std::string text = "activity " + std::to_string(activity_) + '\n';
        for (const auto& [name, value] : stats()) {
            text += name + ' ' + std::to_string(value) + '\n';
        }
        return text;
    }
    if (verb == "reset") {
        activity_ = 0;
        reset_stats();
        return {};
    }
    if (verb == "upset") {
        upset(now_);
        return {};
    }
    return own_command(words);
}

void led_board::too_soon(time at, time gap, time least, const char* rule)
{
    wires_.breach(at, std::string(rule) + ": " + std::to_string(gap.count()) +
                          " ns, and the least is " + std::to_string(least.count()));
}

} // namespace lab::leds
