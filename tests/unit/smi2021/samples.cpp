// SPDX-License-Identifier: MIT
// The audio parser, and the clock that it counts lost chunks by.
#include "logic.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cstring>
#include <random>

namespace {

constexpr std::int64_t microframe = 125'000;
constexpr std::int64_t millisecond = 1'000'000;
using stereo = std::array<std::uint32_t, 2>;

/// A converter whose samples say which they are, and a recorder behind the demultiplexer.
class sound_path : smi2021_samples {
public:
    explicit sound_path(int stray_bytes = 0, bool swapped = false) : smi2021_samples()
    {
        put = record;
        swap = swapped;
        switch_on(stray_bytes);
    }

    static stereo pair_number(std::int64_t n)
    {
        // Like any sound it has both signs, and so no byte but the lowest is always zero.
        const auto left = static_cast<std::uint32_t>(n << 31 | n << 9);
        return {left, left | 0x100};
    }

    void switch_on(int stray_bytes = 0)
    {
        smi2021_samples_restart(this, arrival());
        byte_ = (byte_ + 1020) / 8 * 8 - stray_bytes;
    }

    void send(int chunks)
    {
        while (chunks-- > 0) {
            std::array<std::uint8_t, 2048> packet{0xaa, 0xaa, 0, 1};
            packet[1024] = packet[1025] = 0xaa;
            for (int i = 0; i < 1020; ++i, ++byte_) {
                packet[4 + i] = muted ? 0 : pair_number(byte_ / 8)[byte_ / 4 % 2] >> byte_ % 4 * 8;
            }
            smi2021_demux_packet(&demux_, packet.data(), packet.size(), arrival());
        }
    }

    void lose(int chunks, bool reported = true)
    {
        byte_ += 1020 * chunks;
        if (reported) {
            smi2021_demux_bad_packet(&demux_, arrival());
        }
    }

    void poll() { smi2021_samples_poll(this, arrival()); }
    bool adrift() const { return state == SMI2021_SAMPLES_ADRIFT; }

    /// Each pair from `from` on is silence, or in order and where it belongs. Returns the silent.
    int expect_in_place(int tolerance = 0, std::size_t from = 0) const
    {
        int silent = 0;
        for (std::size_t at = from; at < recorded.size(); ++at) {
            const auto number = recorded[at][0] >> 9 & 0x3fffff;
            if (recorded[at] == stereo{}) {
                ++silent;
            } else if (recorded[at] != pair_number(number) ||
                       std::abs(std::int64_t(number - at) - first_pair) > tolerance) {
                ADD_FAILURE() << "pair " << at << " is " << recorded[at][0] << ", "
                              << recorded[at][1];
                break;
            }
        }
        return silent;
    }

    static constexpr std::int64_t first_pair = 1127;
    std::vector<stereo> recorded;
    bool muted = false;
    int crystal_ppm = 0;

private:
    std::int64_t arrival() const
    {
        return (byte_ + byte_ * crystal_ppm / 1'000'000) / 48 * microframe;
    }

    static void record(smi2021_samples* parser, const u8* data, unsigned pairs)
    {
        auto& to = static_cast<sound_path*>(parser)->recorded;
        to.resize(to.size() + pairs);
        if (data != nullptr && pairs > 0) {
            std::memcpy(&to[to.size() - pairs], data, pairs * sizeof(stereo));
        }
    }

    smi2021_demux demux_{.samples = this};
    std::int64_t byte_ = 8000;
};

TEST(Samples, ComeOutInPairsWhereverTheStreamStarts)
{
    for (int stray = 0; stray < 4; ++stray) {
        sound_path path(stray);
        path.send(10);
        EXPECT_EQ(path.recorded.size(), 1275U);
        EXPECT_LE(path.expect_in_place(stray > 0 ? 1 : 0), 1) << stray;
    }
}

TEST(Samples, FindTheirPlaceAfterStartingInSilence)
{
    for (int stray = 0; stray < 4; ++stray) {
        for (const int chunks : {4, 5}) {
            sound_path path(stray);
            path.muted = true;
            path.send(chunks);
            path.muted = false;
            path.send(4);
            EXPECT_NEAR(path.recorded.size(), (chunks + 4) * 127.5, 1);
            EXPECT_EQ(path.expect_in_place(1, chunks * 255 / 2 + 1), 0) << stray;
        }
    }
}

TEST(Samples, CanBeSwapped)
{
    sound_path path(0, true);
    path.send(2);
    EXPECT_EQ(path.recorded[5][0] & 0x100, 0x100U);
    EXPECT_EQ(path.recorded[5][1] & 0x100, 0U);
}

TEST(Samples, KeepChannelAndTimeThroughLosses)
{
    for (const int ppm : {0, -500, 500}) {
        std::mt19937 dice(7);
        sound_path path;
        path.crystal_ppm = ppm;
        int lost = 0;
        for (int round = 0; round < 100; ++round) {
            const int chunks = round == 50 ? 201 : dice() % 4;
            path.send(1 + dice() % 20);
            path.lose(chunks);
            lost += chunks;
        }
        path.send(1);
        EXPECT_FALSE(path.adrift());
        EXPECT_NEAR(path.expect_in_place(), lost * 127.5, 100) << ppm;
    }
}

TEST(Samples, AskForARestartWhenTheCountIsInDoubt)
{
    const auto recovers = [](sound_path& path) {
        ASSERT_TRUE(path.adrift());
        path.lose(7, false);
        const auto before = path.recorded.size();
        path.switch_on();
        path.send(5);
        EXPECT_FALSE(path.adrift());
        EXPECT_EQ(path.recorded.size() - before - path.expect_in_place(140, before), 637U);
    };

    sound_path unreported;
    unreported.send(5);
    unreported.lose(1, false);
    unreported.send(8);
    recovers(unreported);

    sound_path long_hole;
    long_hole.send(5);
    long_hole.lose(301);
    long_hole.send(1);
    recovers(long_hole);

    sound_path first_chunk;
    first_chunk.lose(1);
    EXPECT_TRUE(first_chunk.adrift());
}

TEST(Samples, AreSilenceForAsLongAsTheRestartTakes)
{
    sound_path path;
    path.send(4);
    path.lose(300);
    path.poll();
    EXPECT_EQ(path.recorded.size(), 510U) << "the loss may yet be counted";
    path.send(1);
    for (int chunks = 344; chunks < 500; chunks += 40) {
        path.lose(40);
        path.poll();
        EXPECT_NEAR(path.recorded.size(), chunks * 127.5, 10);
    }
    path.switch_on();
    path.send(2);
    EXPECT_NEAR(path.expect_in_place(10), path.recorded.size() - 765, 1);
}

TEST(Demux, CountsPacketsThatMakeNoSense)
{
    std::array<std::uint8_t, 3072> packet{0xaa, 0xaa, 0, 0};
    smi2021_demux demux{};
    smi2021_demux_packet(&demux, packet.data(), 0, 0);
    smi2021_demux_packet(&demux, packet.data(), 1024, 0);
    EXPECT_EQ(demux.bad_packets, 0U);
    smi2021_demux_packet(&demux, packet.data(), 1025, 0);
    smi2021_demux_packet(&demux, packet.data(), 3072, 0);
    EXPECT_EQ(demux.bad_packets, 2U);
}

/// Transfers of 5 ms, twenty in the queue, each submitted again when it completes.
struct bus {
    /// Returns whether the clock saw no hole.
    bool transfer(std::int64_t completion_delay, std::int64_t unseen_hole = 0)
    {
        auto& submitted = queue.at(count++ % queue.size());
        start = std::max(end + unseen_hole, submitted + millisecond / 4);
        end = start + 5 * millisecond + 5 * ppm;
        completed = std::max(completed, end + completion_delay);
        return smi2021_clock_advance(&clock, 40, std::exchange(submitted, completed), completed);
    }

    std::int64_t error() const { return std::abs(clock.start - start); }

    smi2021_clock clock{};
    std::array<std::int64_t, 20> queue{};
    std::size_t count = 0;
    std::int64_t ppm = 0;
    std::int64_t start = 0;
    std::int64_t end = 0;
    std::int64_t completed = 0;
};

TEST(Clock, FollowsTheBusAndNotTheCompletions)
{
    for (const int ppm : {0, -400, 400}) {
        std::mt19937 dice(3);
        bus usb{.ppm = ppm};
        EXPECT_FALSE(usb.transfer(0));
        for (int i = 1; i < 20'000; ++i) {
            const std::int64_t jitter = i % 4 == 0 ? 0 : dice() % (3 * millisecond);
            ASSERT_TRUE(usb.transfer(i % 500 == 0 ? 50 * millisecond : jitter)) << i;
            ASSERT_LT(usb.error(), microframe) << i;
        }
    }
}

TEST(Clock, SeesTheHoleWhenTheQueueRunsDry)
{
    bus usb;
    usb.transfer(0);
    usb.transfer(300 * millisecond);
    for (int i = 0; i < 19; ++i) {
        EXPECT_TRUE(usb.transfer(0));
    }
    EXPECT_FALSE(usb.transfer(0));
    EXPECT_LT(usb.error(), microframe);
    EXPECT_TRUE(usb.transfer(0));
}

TEST(Clock, CatchesUpWithAHoleThatNothingAnnounced)
{
    bus usb;
    usb.transfer(0);
    usb.transfer(0, 30 * millisecond);
    int holes = 0;
    for (int i = 0; i < 128; ++i) {
        holes += usb.transfer(0) ? 0 : 1;
    }
    EXPECT_EQ(holes, 1);
    EXPECT_LT(usb.error(), microframe);
}

} // namespace
