// SPDX-License-Identifier: MIT
#include "glass.hpp"

#include <algorithm>
#include <cmath>

namespace lab::st7735 {
namespace {

constexpr std::chrono::microseconds pause_between_updates{500};
constexpr std::uint8_t full = 63;

} // namespace

glass::glass(const straps& module) : module_(module), memory_(module.columns * module.rows)
{
    scramble(1);
}

glass::timing glass::timing_of(const view& settings) const
{
    const auto [rtna, front, back] = settings.frame_rate;
    double line_seconds = (rtna + 20) / 333e3;
    int blank_lines = front + back;
    if (module_.chip == revision::r) {
        line_seconds = (2 * rtna + 40) / 625e3;
    } else if (module_.chip == revision::s) {
        line_seconds = (2 * rtna + 40) / 850e3;
        blank_lines += 2;
    }
    const time line{std::llround(line_seconds * 1e9)};
    return {line, line * blank_lines, line * (blank_lines + module_.rows)};
}

void glass::apply(time now)
{
    if (!shown_.awake || !shown_.display_on) {
        on_since_ = now;
    }
    shown_ = wanted_;
    timing_ = timing_of(shown_);
    sync_ = now;
}

void glass::advance(time now)
{
    if (!shown_.awake || now < sync_ + timing_.period) {
        return;
    }
    apply(sync_ + timing_.period);
    const auto skipped = (now - sync_) / timing_.period;
    sync_ += skipped * timing_.period;
    scan_ += 1 + skipped;
}

void glass::request(time now, const view& wanted, bool forced)
{
    advance(now);
    wanted_ = wanted;
    shown_.bgr = wanted.bgr;
    if (forced || !shown_.awake) {
        apply(now);
    }
}

waveform glass::tearing_signal() const
{
    const auto next = timing_of(wanted_);
    const bool changes = next.period != timing_.period || next.blank != timing_.blank;
    return {changes ? sync_ + timing_.period : sync_, next.period, next.blank};
}

bool glass::visible(int column, int row) const
{
    return static_cast<unsigned>(column - module_.glass_column) <
               static_cast<unsigned>(module_.glass_width) &&
           static_cast<unsigned>(row - module_.glass_row) <
               static_cast<unsigned>(module_.glass_height);
}

void glass::count_tears(time at, int row, bool changed)
{
    if (at - last_store_ > pause_between_updates) {
        update_changed_ = false;
        ++updates_;
    }
    last_store_ = at;
    if (!changed) {
        return;
    }

    advance(at);
    if (!shown_.awake || !shown_.display_on) {
        return;
    }
    const int position = shown_.bottom_up ? module_.rows - 1 - row : row;
    const bool passed = at >= sync_ + timing_.blank + position * timing_.line;
    const auto seen_by = scan_ + (passed ? 1 : 0);
    if (!update_changed_) {
        update_changed_ = true;
        first_scan_ = last_scan_ = seen_by;
    } else if (seen_by > last_scan_) {
        torn_frames_ += seen_by - last_scan_;
        last_scan_ = seen_by;
    } else if (seen_by < first_scan_) {
        torn_frames_ += first_scan_ - seen_by;
        first_scan_ = seen_by;
    }
}

void glass::store(time at, int column, int row, cell color)
{
    const auto index = row * module_.columns + column;
    auto& held = memory_[index];
    const bool changed = held[0] != color[0] || held[1] != color[1] || held[2] != color[2];
    held = color;
    if (!visible(column, row)) {
        return;
    }
    if (unwritten_count_ != 0 && unwritten_[index] != 0) {
        unwritten_[index] = 0;
        --unwritten_count_;
        whole_since_ = at;
    }
    count_tears(at, row, changed);
}

void glass::scramble(std::uint32_t seed)
{
    for (auto& held : memory_) {
        for (auto& channel : held) {
            seed = seed * 1664525U + 1013904223U;
            channel = seed >> 26U;
        }
    }
    forget_picture();
}

void glass::forget_picture()
{
    unwritten_.assign(memory_.size(), 1);
    unwritten_count_ = module_.glass_width * module_.glass_height;
}

std::optional<time> glass::showing_since() const
{
    if (!shown_.awake || !shown_.display_on || unwritten_count_ != 0) {
        return std::nullopt;
    }
    return std::max(on_since_, whole_since_);
}

cell glass::emitted(int column, int row) const
{
    const auto first = shown_.partial_first;
    const auto last = shown_.partial_last;
    const bool in_part = first <= last ? row >= first && row <= last : row >= first || row <= last;
    if (!shown_.awake || !shown_.display_on || (shown_.partial && !in_part)) {
        return module_.normally_black ? cell{} : cell{full, full, full};
    }

    const auto from_scan_start = [&](int line) {
        return shown_.bottom_up ? module_.rows - 1 - line : line;
    };
    const auto top = shown_.scroll_top;
    if (const auto line = from_scan_start(row) - top;
        shown_.scrolling && line >= 0 && line < shown_.scroll_rows) {
        row = from_scan_start(top + (line + shown_.scroll_start - top) % shown_.scroll_rows);
    }

    auto color = load(column, row);
    for (auto& channel : color) {
        if (shown_.idle) {
            channel = channel > full / 2 ? full : 0;
        }
        if (shown_.inverted != module_.normally_black) {
            channel = full - channel;
        }
    }
    if (shown_.bgr != module_.bgr_filters) {
        std::swap(color[0], color[2]);
    }
    return color;
}

picture glass::look(int rotation, double light) const
{
    std::array<std::uint8_t, full + 1> levels{};
    for (unsigned value = 0; value <= full; ++value) {
        levels[value] = std::lround((value << 2U | value >> 4U) * light);
    }

    const int width = module_.glass_width;
    const int height = module_.glass_height;
    const bool sideways = rotation % 180 != 0;
    picture seen{sideways ? height : width, sideways ? width : height, {}};
    seen.rgb.resize(static_cast<std::size_t>(width) * height * 3);
    auto* out = seen.rgb.data();
    for (int y = 0; y < seen.height; ++y) {
        for (int x = 0; x < seen.width; ++x) {
            const int across = sideways ? y : x;
            const int down = sideways ? x : y;
            const int column = rotation < 180 ? width - 1 - across : across;
            const int row = rotation == 0 || rotation == 270 ? height - 1 - down : down;
            for (const auto channel :
                 emitted(module_.glass_column + column, module_.glass_row + row)) {
                *out++ = levels[channel];
            }
        }
    }
    return seen;
}

} // namespace lab::st7735
