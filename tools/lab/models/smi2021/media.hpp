// SPDX-License-Identifier: MIT
// What the grabber can be given to play. A file that will not do throws an error that names it.
#pragma once

#include "outflow.hpp"

namespace lab::smi2021 {

/// Raw UYVY frames, 720 wide, less the values 00 and ff that a decoder keeps for timing codes.
bytes read_clip(const std::string& path, int height);

/// Raw S32_LE stereo, cut to the converter's 24 bits.
bytes read_sound(const std::string& path);

/// 1 kHz on the left and 500 Hz on the right, at a quarter of full scale.
bytes test_tones();

/// `list` has a heading, and then a transfer number, a status and a length for each packet.
std::deque<recorded_packet> read_recording(const std::string& list, const std::string& data);

} // namespace lab::smi2021
