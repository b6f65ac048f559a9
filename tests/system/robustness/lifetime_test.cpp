// SPDX-License-Identifier: MIT
// Every driver through failed probes and removal under clients. What would go wrong is mostly for
// the kernel's checkers and the models to see, and either fails the run.
#include "client.hpp"
#include "subject.hpp"
#include "support/guest.hpp"

#include <gtest/gtest.h>

#include <fcntl.h>

#include <cstdlib>

namespace robustness {
namespace {

class Lifetime : public testing::TestWithParam<subject> {
protected:
    const subject& tested = GetParam();

    /// Probes with the first operation failing, then the second, until there is none left to fail.
    /// `probe` is given the count from 1, and says whether its fault was reached.
    template <class Probe>
    int fail_each(const Probe& probe)
    {
        int nth = 0;
        do {
            if (tested.bound()) {
                tested.unbind();
            }
        } while (probe(++nth));
        EXPECT_TRUE(tested.bound());
        EXPECT_NO_THROW(client{tested});
        std::cout << tested << ": " << nth - 1 << " faults\n";
        return nth - 1;
    }
};

TEST_P(Lifetime, RoundsOfLoadUseAndUnbindUnderAClient)
{
    const char* asked = std::getenv("PIXELWIRE_ROUNDS");
    const std::string module = tested.module;
    const auto reload = "rmmod " + module + " && modprobe " + module;
    // The rounds of a module are shared among its boards.
    const auto boards = std::count_if(subjects.begin(), subjects.end(),
                                      [&](const subject& other) { return other.module == module; });
    for (int round = 0; round < (asked != nullptr ? std::stoi(asked) : 200); round += boards) {
        {
            client user(tested);
            tested.unbind();
            EXPECT_FALSE(user.next_frame()) << "round " << round;
            if (round % 2 != 0) {
                ASSERT_TRUE(tested.bind());
                EXPECT_TRUE(client(tested).next_frame());
                EXPECT_FALSE(user.next_frame()) << "round " << round;
            }
        }
        guest::shell(reload);
        ASSERT_TRUE(guest::eventually([&] { return tested.bound(); }));
    }
}

TEST_P(Lifetime, EachAllocationOfTheProbeFails)
{
    guest::shell("cd /sys/kernel/debug; echo N | tee failslab/ignore-gfp-wait"
                 " fail_page_alloc/ignore-gfp-wait; echo 0 | tee fail*/verbose");
    // Those that the driver makes, and the helpers that it calls. Deeper ones test the kernel,
    // which itself oopses when drm_sysfs_minor_alloc() fails.
    guest::shell("cd /sys/kernel/debug; set -- $(grep '^" + std::string(tested.module) +
                 " ' /proc/modules); echo $6 | tee fail*/require-start;"
                 "python3 -c \"print(hex($6 + $2))\" | tee fail*/require-end;"
                 "echo 7 | tee fail*/stacktrace-depth");
    // The grabber is spared two kinds, by the one range of addresses that can be given: those of
    // a USB request, which the next test fails as a whole, and device_add()'s own, after which the
    // V4L2 core leaks the node's name. The range also spares whatever is linked between the two.
    const std::string spared =
        tested.kind == interface::v4l2
            ? "$(grep -A1 -e ' T device_add$' -e ' T usb_control_msg_recv$' /proc/kallsyms |"
              " sed -n '1s/ .*//p; $s/ .*//p')"
            : "0 0";
    guest::shell("cd /sys/kernel/debug; set -- " + spared +
                 "; echo 0x$1 | tee fail*/reject-start && echo 0x$2 | tee fail*/reject-end");
    const std::string device = tested.device;
    const auto path = "/sys/bus/" + std::string(tested.driver) + "/bind";
    const lab::descriptor countdown(::open("/proc/thread-self/fail-nth", O_RDWR), "fail-nth");
    const auto faults = fail_each([&](int nth) {
        const lab::descriptor bind(::open(path.c_str(), O_WRONLY), "bind");
        const auto number = std::to_string(nth);
        char left = 0;
        lab::check(::pwrite(countdown.get(), number.data(), number.size(), 0), "fail-nth");
        [[maybe_unused]] const auto result = ::write(bind.get(), device.data(), device.size());
        lab::check(::pread(countdown.get(), &left, 1, 0), "fail-nth");
        lab::check(::pwrite(countdown.get(), "0", 1, 0), "fail-nth");
        return left == '0';
    });
    EXPECT_GT(faults, 10);
}

/// GPIO writes cannot fail, so this is for the drivers on SPI and USB.
using BusLifetime = Lifetime;

TEST_P(BusLifetime, EachBusOperationOfTheProbeFails)
{
    const auto faults = fail_each([&](int nth) {
        if (tested.spi == nullptr) {
            // Three in a row, since the driver tries a register thrice.
            lab::ask({"grabber", "fault", "stall", std::to_string(nth - 1), "3"});
            const auto before = lab::ask_figures({"grabber", "stats"}).at("requests");
            tested.bind();
            const auto made = lab::ask_figures({"grabber", "stats"}).at("requests") - before;
            lab::ask({"grabber", "fault", "none"});
            return made >= nth;
        }
        // These drivers first use the bus for their first picture.
        const auto knobs = "/sys/kernel/debug/labtap/" + std::string(tested.spi);
        guest::write_file(knobs + "/fail_after", std::to_string(nth - 1));
        guest::write_file(knobs + "/fail_count", "1");
        EXPECT_TRUE(tested.bind());
        try {
            const client user(tested);
        } catch (const std::system_error& error) {
            EXPECT_EQ(error.code(), std::errc::io_error);
        }
        const bool reached = guest::read_file(knobs + "/fail_count") == "0\n";
        guest::write_file(knobs + "/fail_count", "0");
        // A scan never ends, so stop at a whole one: 16 rows of 4 planes in 2 colours.
        return reached && nth <= 16 * 4 * 2 + (tested.kind == interface::drm ? 1000 : 0);
    });
    EXPECT_GT(faults, 10);
}

INSTANTIATE_TEST_SUITE_P(, Lifetime, testing::ValuesIn(subjects),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(, BusLifetime, testing::ValuesIn(subjects.begin(), subjects.begin() + 3),
                         testing::PrintToStringParamName());

} // namespace
} // namespace robustness
