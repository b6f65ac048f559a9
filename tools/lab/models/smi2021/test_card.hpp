// SPDX-License-Identifier: MIT
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace lab::smi2021 {

constexpr std::size_t row_bytes = 1440;

/// A broadcast test card, with a block that swings from side to side.
class test_card {
public:
    /// UYVY samples of a row of a picture of `height` rows, valid until the next call.
    const std::uint8_t* row(std::int64_t frame, int row, int height);

private:
    static constexpr int card_rows = 576;

    std::array<std::vector<std::uint8_t>, card_rows / 2> drawn_; ///< each when it is first needed
    std::array<std::uint8_t, row_bytes> moving_{};
};

} // namespace lab::smi2021
