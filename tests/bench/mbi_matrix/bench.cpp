// SPDX-License-Identifier: MIT
// Refresh rates, update times and CPU shares of the LED matrices, on the board `matrices`.
#include "support/bench.hpp"
#include "client.hpp"
#include "support/guest.hpp"
#include "system/mbi_matrix/rig.hpp"

#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>

namespace {

using clock_type = std::chrono::steady_clock;

const std::string tap = "/sys/kernel/debug/labtap/";
const std::string firmware = "the board's own firmware";

double nanoseconds_since(clock_type::time_point start)
{
    return std::chrono::duration<double, std::nano>(clock_type::now() - start).count();
}

/// Counts as fast as it can for a while. Whatever else runs, interrupts too, makes it count less.
double turns_per_nanosecond()
{
    const auto start = clock_type::now();
    double turns = 0;
    for (; nanoseconds_since(start) < 200e6; ++turns) {
        for (int i = 0; i < 5000; ++i) {
            asm volatile("");
        }
    }
    return turns / nanoseconds_since(start);
}

lab::descriptor request_spare_line()
{
    const auto name = guest::shell("ls /sys/bus/platform/devices/lab-gpio | grep gpiochip");
    const auto path = "/dev/" + name.substr(0, name.find('\n'));
    const lab::descriptor chip(::open(path.c_str(), O_RDWR), path.c_str());
    gpio_v2_line_request request{};
    request.offsets[0] = 255;
    request.num_lines = 1;
    request.config.flags = GPIO_V2_LINE_FLAG_OUTPUT;
    lab::check(::ioctl(chip.get(), GPIO_V2_GET_LINE_IOCTL, &request), "GPIO_V2_GET_LINE_IOCTL");
    return {request.fd, "line"};
}

/// What the tap spends on recording an event: a write that changes a line, less one that does not.
double nanoseconds_per_event()
{
    constexpr unsigned writes = 200;
    const auto line = request_spare_line();
    const auto time_writes = [&](unsigned toggle) {
        double least = 1e9;
        for (int attempt = 0; attempt < 5; ++attempt) {
            const auto start = clock_type::now();
            for (unsigned i = 0; i < writes; ++i) {
                gpio_v2_line_values values{.bits = i & toggle, .mask = 1};
                lab::check(::ioctl(line.get(), GPIO_V2_LINE_SET_VALUES_IOCTL, &values), "set");
            }
            least = std::min(least, nanoseconds_since(start) / writes);
        }
        return least;
    };
    return time_writes(1) - time_writes(0);
}

struct calibration {
    double idle_turns = turns_per_nanosecond();
    double event_ns = nanoseconds_per_event();
};

struct lab_counters {
    std::map<std::string, double> daemon = lab::ask_figures({"lab", "stats"});
    double bus_ns = std::stod(guest::read_file(tap + "lab-spi/busy_ns")) +
                    std::stod(guest::read_file(tap + "lab-spi1/busy_ns"));
    clock_type::time_point at = clock_type::now();
};

/// The time that the tap and the models took between two readings.
double lab_nanoseconds(const calibration& base, const lab_counters& from, const lab_counters& to)
{
    const auto rise = [&](const char* name) { return to.daemon.at(name) - from.daemon.at(name); };
    return rise("cpu_ns") + rise("events") * base.event_ns;
}

/// Every level of every colour at random, which leaves the driver nothing to skip.
rig::pixels random_levels(const rig::matrix& leds)
{
    auto picture = leds.filled(0);
    unsigned seed = 1;
    std::ranges::generate(picture, [&seed] { return ::rand_r(&seed) & rig::white; });
    return picture;
}

enum class content { noise, text };

struct scan_target {
    std::string title;
    std::string matrix;
    double least_hz = 0;
    std::optional<double> most_cpu;
    std::optional<double> firmware_hz;
    std::optional<double> firmware_cpu;
};

void measure_scan(const calibration& base, content shown, const scan_target& target)
{
    const rig::matrix leds(target.matrix);
    leds.show(random_levels(leds));
    if (shown == content::text) {
        leds.set("message", "Hello, world");
    }
    leds.wait_until_shown();
    leds.reset_model();

    const lab_counters before;
    const double total = 100 * (1 - turns_per_nanosecond() / base.idle_turns);
    const lab_counters after;

    const double percent =
        100 / std::chrono::duration<double, std::nano>(after.at - before.at).count();
    const double lab_share = percent * lab_nanoseconds(base, before, after);
    const double bus_share = percent * (after.bus_ns - before.bus_ns);
    const auto peer = [](const std::optional<double>& value) { return value ? firmware : ""; };

    // The rate is set by the clock; rounding takes off the jitter of the window's two ends.
    bench::report({.name = target.title + ": refresh",
                   .unit = "Hz",
                   .value = std::round(10 * leds.stat("refresh_hz")) / 10,
                   .peer = peer(target.firmware_hz),
                   .peer_value = target.firmware_hz,
                   .at_least = target.least_hz});
    bench::report({.name = target.title + ": CPU without the lab's share",
                   .unit = "%",
                   .value = total - lab_share,
                   .peer = peer(target.firmware_cpu),
                   .peer_value = target.firmware_cpu,
                   .at_most = target.most_cpu});
    if (bus_share > 0) {
        bench::report({target.title + ": of which the SPI controller polls", "%", bus_share});
    }
    bench::report({target.title + ": the lab's share of the CPU", "%", lab_share});
}

void measure_grey_levels()
{
    const rig::matrix leds("grey");
    auto ramp = leds.filled(0);
    for (int level = 0; level < 16; ++level) {
        ramp.at(level) = 0x111100 * level;
    }
    leds.show(ramp);
    rig::sleep_ms(100);

    auto lit = leds.emitted();
    double levels = 1;
    for (int x = 1; x < 16; ++x) {
        const auto& here = lit[{x, 0}];
        const auto& left = lit[{x - 1, 0}];
        levels += here[0] > left[0] && here[1] > left[1] ? 1 : 0;
    }
    bench::report({.name = "Enforma, 4 bits: distinct rising levels",
                   .unit = "levels",
                   .value = levels,
                   .at_least = 16});
}

void measure_sign(const calibration& base)
{
    const rig::matrix leds("sign");
    const auto update = [&](const std::string& what, const rig::pixels& picture, double most) {
        const lab_counters before;
        const auto start = clock_type::now();
        leds.show(picture);
        const double total = nanoseconds_since(start) / 1e6;
        const double lab_share = lab_nanoseconds(base, before, {}) / 1e6;
        bench::report({.name = "Hanover, " + what + ": time without the lab's share",
                       .unit = "ms",
                       .value = total - lab_share,
                       .peer = firmware,
                       .peer_value = 69,
                       .at_most = most});
        bench::report({"Hanover, " + what + ": the lab's share of the time", "ms", lab_share});
    };

    // Stripes are the worst case: the data line changes for every bit.
    auto stripes = leds.filled(0);
    for (std::size_t i = 0; i < stripes.size(); ++i) {
        stripes[i] = i / leds.width % 2 == 0 ? rig::white : 0;
    }
    leds.show(leds.filled(0));
    update("whole frame of noise", leds.noise(1), 69);
    update("whole frame of stripes", stripes, 69);
    stripes.front() = 0;
    update("one changed block", stripes, 7);
}

} // namespace

int main()
try {
    const calibration base;
    measure_scan(base, content::noise, {"Enforma, 1 bit, noise", "enforma", 300, 8, 156, 100});
    measure_scan(base, content::text, {"Enforma, 1 bit, text", "enforma", 300, 8, 156, 100});
    measure_scan(base, content::noise, {"Enforma, 4 bits, noise", "grey", 120, 15});
    measure_scan(base, content::text, {"Enforma, 4 bits, text", "grey", 120, 15});
    measure_grey_levels();
    measure_scan(base, content::noise, {"Enforma 2x2 wall, 1 bit, noise", "wall", 200});
    measure_sign(base);
    measure_scan(base, content::noise, {"MBIA043, noise", "keyboard", 150, 25, 150});
} catch (const std::exception& error) {
    std::cerr << "matrix-bench: " << error.what() << '\n';
    return 1;
}
