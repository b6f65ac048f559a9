// SPDX-License-Identifier: MIT
#pragma once

#include "harness.hpp"
#include "picture.hpp"

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace lab::st7735 {

enum class revision : std::uint8_t { original, r, s };

/// What the module's maker fixed. Positions are physical, as under MADCTL 00h.
struct straps {
    revision chip = revision::original;
    int columns = 128;
    int rows = 160;
    int glass_column = 0;
    int glass_row = 0;
    int glass_width = 128;
    int glass_height = 160;
    bool bgr_filters = false;
    bool normally_black = false;
};

/// The settings of the scan. While the chip is awake they take effect at a vertical sync.
struct view {
    bool awake = false;
    bool display_on = false;
    bool inverted = false;
    bool idle = false;
    bool partial = false;
    bool scrolling = false;
    bool bottom_up = false;
    bool bgr = false;
    int partial_first = 0;
    int partial_last = 0;
    int scroll_top = 0;
    int scroll_rows = 0;
    int scroll_start = 0;
    std::array<std::uint8_t, 3> frame_rate{}; ///< RTNA, FPA, BPA
};

/// Three channels of six bits.
using cell = std::array<std::uint8_t, 3>;

/// The frame memory and the glass that is scanned from it.
class glass {
public:
    explicit glass(const straps& module);

    void advance(time now);
    /// Asks for new settings: from the next vertical sync, or at once if asleep or `forced`.
    void request(time now, const view& wanted, bool forced = false);

    /// Stores a pixel. Times must not run backwards.
    void store(time at, int column, int row, cell color);
    cell load(int column, int row) const { return memory_[row * module_.columns + column]; }
    void scramble(std::uint32_t seed);
    /// From now on the memory counts as holding no picture, until every visible cell is written.
    void forget_picture();

    /// Since when a whole picture has been on the glass.
    std::optional<time> showing_since() const;
    /// The TE signal for the settings asked for, from the vertical sync at which they apply.
    waveform tearing_signal() const;
    time period() const { return timing_.period; }
    /// As seen by someone for whom a picture drawn at this `rotation` is upright.
    picture look(int rotation, double light) const;

    /// An update is a run of writes without a pause of half a millisecond.
    std::uint64_t updates() const { return updates_; }
    /// Scans that showed a part of an update but not all of it.
    std::uint64_t torn_frames() const { return torn_frames_; }
    void clear_counters() { updates_ = torn_frames_ = 0; }

private:
    struct timing {
        time line{};
        time blank{};
        time period{};
    };

    timing timing_of(const view& settings) const;
    void apply(time now);
    void count_tears(time at, int row, bool changed);
    bool visible(int column, int row) const;
    cell emitted(int column, int row) const;

    straps module_;
    std::vector<cell> memory_;
    std::vector<std::uint8_t> unwritten_;
    int unwritten_count_ = 0;
    time whole_since_{};

    view shown_;
    view wanted_;
    time on_since_{};
    timing timing_;
    time sync_{};
    std::int64_t scan_ = 0;

    time last_store_ = -std::chrono::seconds(1);
    bool update_changed_ = false;
    std::int64_t first_scan_ = 0;
    std::int64_t last_scan_ = 0;
    std::uint64_t updates_ = 0;
    std::uint64_t torn_frames_ = 0;
};

} // namespace lab::st7735
