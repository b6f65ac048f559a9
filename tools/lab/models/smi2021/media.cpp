// SPDX-License-Identifier: MIT
#include "media.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <numbers>

namespace lab::smi2021 {
namespace {

bytes read_units(const std::string& path, std::size_t unit_bytes, const std::string& unit_name)
{
    std::error_code error;
    const auto size = std::filesystem::file_size(path, error);
    if (error) {
        throw std::system_error(error, path);
    }
    if (size == 0 || size % unit_bytes != 0) {
        throw std::runtime_error(path + " does not hold whole " + unit_name);
    }
    bytes content(size);
    std::ifstream file(path, std::ios::binary);
    if (!file.read(reinterpret_cast<char*>(content.data()), std::ssize(content))) {
        throw std::runtime_error("cannot read " + path);
    }
    return content;
}

} // namespace

bytes read_clip(const std::string& path, int height)
{
    auto clip =
        read_units(path, height * row_bytes, "720x" + std::to_string(height) + " UYVY frames");
    // Row by row, because the compiler vectorises a loop of a fixed length.
    for (auto* row = clip.data(); row != clip.data() + clip.size(); row += row_bytes) {
        for (std::size_t i = 0; i < row_bytes; ++i) {
            row[i] = std::min<std::uint8_t>(std::max<std::uint8_t>(row[i], 0x01), 0xfe);
        }
    }
    return clip;
}

bytes read_sound(const std::string& path)
{
    auto sound = read_units(path, 8, "S32_LE pairs");
    for (std::size_t i = 0; i < sound.size(); i += 4) {
        sound[i] = 0;
    }
    return sound;
}

bytes test_tones()
{
    bytes sound;
    for (int pair = 0; pair < 96; ++pair) {
        for (const int period : {48, 96}) {
            const auto level =
                std::lround(0x1fffff * std::sin(2 * std::numbers::pi * pair / period));
            sound.push_back(0);
            for (const int shift : {0, 8, 16}) {
                sound.push_back(level >> shift & 0xff);
            }
        }
    }
    return sound;
}

std::deque<recorded_packet> read_recording(const std::string& list, const std::string& data)
{
    const auto content = read_units(data, 1, "bytes");
    std::ifstream rows(list);
    std::string heading;
    std::getline(rows, heading);
    std::deque<recorded_packet> packets;
    auto next = content.begin();
    for (long transfer = 0, status = 0, length = 0; rows >> transfer >> status >> length;) {
        if (length < 0 || length > long{packet_capacity} || length > content.end() - next) {
            break;
        }
        packets.push_back({static_cast<int>(status), {next, next + length}});
        next += length;
    }
    if (!rows.eof() || next != content.end()) {
        throw std::runtime_error(list + " does not list the packets of " + data);
    }
    return packets;
}

} // namespace lab::smi2021
