// SPDX-License-Identifier: MIT
#pragma once

#include "bridge.hpp"
#include "raster.hpp"

#include <deque>
#include <random>

namespace lab::smi2021 {

constexpr std::size_t packet_capacity = 3072;
constexpr picoseconds microframe = std::chrono::microseconds{125};

/// How an isochronous packet ended, as the host controller reports it.
struct packet_result {
    int status = 0;
    std::size_t length = 0;
};

struct recorded_packet {
    int status = 0;
    bytes data;
};

/// What goes wrong on the way to the host.
struct stream_faults {
    std::uint32_t loss_per_million = 0;
    std::mt19937 dice;
    std::uint64_t errors = 0;           ///< so many coming packets are lost, with an error
    std::uint64_t blanks = 0;           ///< so many arrive empty, with none
    std::deque<recorded_packet> replay; ///< sent in place of the live stream

    std::uint64_t lost_packets = 0;
    std::uint64_t lost_audio_chunks = 0;
    std::uint64_t overflowed_chunks = 0; ///< that no transfer came for in time
};

/// The isochronous endpoint, from the selection of alternate setting 2 onwards.
class outflow {
public:
    outflow(const bridge& source, programme& shown, stream_faults& faults, picoseconds now);

    /// Follows a change of the bridge's registers.
    void update(picoseconds now);
    /// The packet for the microframe that ends at `now`. Data of microframes left out is lost.
    packet_result packet(picoseconds now, std::uint8_t* to);

private:
    picoseconds audio_ready() const;
    void read_audio(std::uint8_t* to);
    std::size_t fill(picoseconds now, std::uint8_t* to);

    const bridge& bridge_;
    programme& programme_;
    stream_faults& faults_;
    raster raster_;
    bool video_on_ = false;
    std::uint8_t audio_format_ = 0;
    std::int64_t audio_byte_ = 0; ///< the next one to send, counted from time zero
    unsigned audio_chunks_ = 0;   ///< in the latest packet
    std::uint64_t packets_ = 0;
};

} // namespace lab::smi2021
