// SPDX-License-Identifier: MIT
#include "outflow.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>

namespace lab::smi2021 {
namespace {

constexpr std::size_t chunk_bytes = 1024;
constexpr std::size_t payload_bytes = 1020;

/// How long a chunk can wait in the bridge for the host.
constexpr picoseconds buffer_depth = 3 * microframe;

/// 48,000 pairs of 8 bytes a second are 48 bytes a microframe.
constexpr std::int64_t audio_bytes_per_microframe = 48;

std::uint8_t* put_header(std::uint8_t* to, std::uint8_t stream)
{
    const std::array<std::uint8_t, 4> header{0xaa, 0xaa, 0x00, stream};
    return std::ranges::copy(header, to).out;
}

} // namespace

outflow::outflow(const bridge& source, programme& shown, stream_faults& faults, picoseconds now)
    : bridge_(source), programme_(shown), faults_(faults), raster_(source.decoder(), shown, now)
{
    update(now);
}

void outflow::update(picoseconds now)
{
    video_on_ = bridge_.sends_video() && bridge_.decoder().output_enabled();
    if (bridge_.audio_format() != audio_format_) {
        audio_format_ = bridge_.audio_format();
        audio_byte_ = (now / microframe + 1) * audio_bytes_per_microframe - programme_.stray_bytes;
    }
}

picoseconds outflow::audio_ready() const
{
    if (audio_format_ == 0) {
        return picoseconds::max();
    }
    return microframe * ((audio_byte_ + std::int64_t{payload_bytes}) / audio_bytes_per_microframe);
}

void outflow::read_audio(std::uint8_t* to)
{
    const auto& sound = programme_.sound;
    if (to != nullptr && audio_format_ != 0x1d) {
        std::memset(to, 0x55, payload_bytes);
    } else if (to != nullptr) {
        for (std::size_t done = 0; done < payload_bytes;) {
            const std::size_t at = (audio_byte_ + done) % sound.size();
            const auto piece = std::min(payload_bytes - done, sound.size() - at);
            std::memcpy(to + done, &sound[at], piece);
            done += piece;
        }
    }
    audio_byte_ += payload_bytes;
}

std::size_t outflow::fill(picoseconds now, std::uint8_t* to)
{
    std::size_t length = 0;
    audio_chunks_ = 0;
    while (length < packet_capacity) {
        const auto video = raster_.ready(payload_bytes);
        const auto audio = audio_ready();
        const bool is_audio = audio < video;
        const auto ready = std::min(audio, video);
        if (ready > now) {
            break;
        }
        const bool overflowed = ready < now - buffer_depth;
        const bool sent = !overflowed && (is_audio || video_on_);
        auto* payload = sent ? put_header(to + length, is_audio ? 1 : 0) : nullptr;
        if (is_audio) {
            read_audio(payload);
            audio_chunks_ += sent ? 1 : 0;
        } else {
            raster_.read(payload, payload_bytes);
        }
        length += sent ? chunk_bytes : 0;
        // What ran out before the host's first transfer was not lost to it.
        faults_.overflowed_chunks += overflowed && packets_ > 0 ? 1 : 0;
    }
    return length;
}

packet_result outflow::packet(picoseconds now, std::uint8_t* to)
{
    if (!faults_.replay.empty()) {
        const auto recorded = std::move(faults_.replay.front());
        faults_.replay.pop_front();
        std::ranges::copy(recorded.data, to);
        raster_.restart(now);
        return {recorded.status, recorded.data.size()};
    }

    const auto length = fill(now, to);

    // A real unit starts with two bad packets and a few broken lines.
    switch (packets_++) {
    case 0:
        return {-EPROTO, 0};
    case 1:
        return {-EPROTO, std::min(length, chunk_bytes)};
    case 2:
    case 3:
        raster_.read(nullptr, 236);
        break;
    default:
        break;
    }

    packet_result lost{-EPROTO, 0};
    if (faults_.errors > 0) {
        --faults_.errors;
    } else if (faults_.blanks > 0) {
        --faults_.blanks;
        lost.status = 0;
    } else if (faults_.loss_per_million == 0 ||
               faults_.dice() % 1'000'000 >= faults_.loss_per_million) {
        return {0, length};
    }
    ++faults_.lost_packets;
    faults_.lost_audio_chunks += audio_chunks_;
    return lost;
}

} // namespace lab::smi2021
