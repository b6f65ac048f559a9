// SPDX-License-Identifier: MIT
#include "raster.hpp"

#include <algorithm>
#include <cstring>

namespace lab::smi2021 {
namespace {

constexpr std::size_t code_bytes = 8;
constexpr std::size_t line_bytes = code_bytes + row_bytes;

constexpr picoseconds line_time(int hertz)
{
    return picoseconds{hertz == 60 ? 63'555'556 : 64'000'000};
}

constexpr picoseconds frame_time(int hertz)
{
    return line_time(hertz) * (hertz == 60 ? 525 : 625);
}

/// The last byte of a timing code, with its four check bits.
constexpr std::uint8_t timing_code(unsigned f, unsigned v, unsigned h)
{
    return 0x80 | f << 6 | v << 5 | h << 4 | (v ^ h) << 3 | (f ^ h) << 2 | (f ^ v) << 1 |
           (f ^ v ^ h);
}

/// Not quite black, so that a driver's own padding can be told from it.
constexpr auto dark_row = [] {
    std::array<std::uint8_t, row_bytes> row{};
    for (std::size_t i = 0; i < row.size(); ++i) {
        row[i] = i % 2 == 0 ? 0x80 : 0x11;
    }
    return row;
}();

} // namespace

raster::raster(const decoder& source, programme& shown, picoseconds now)
    : decoder_(source), programme_(shown)
{
    restart(now - now % frame_time(source.layout(0, shown.signal).hertz));
    while (line_start_ + line_time_ < now) {
        next_line();
    }
}

void raster::restart(picoseconds now)
{
    line_start_ = now;
    begin_field(0);
    begin_line();
}

void raster::begin_field(int field)
{
    field_ = field;
    line_ = 0;
    layout_ = decoder_.layout(field, programme_.signal);
    line_time_ = line_time(layout_.hertz);
    if (field == 0) {
        frame_ = (line_start_ + frame_time(layout_.hertz) / 2) / frame_time(layout_.hertz);
    }
}

void raster::begin_line()
{
    const bool blank = line_ < layout_.above || line_ >= layout_.above + layout_.picture;
    codes_[3] = timing_code(layout_.flag, blank, 1);
    codes_[7] = timing_code(layout_.flag, blank, 0);
    offset_ = 0;
}

void raster::next_line()
{
    line_start_ += line_time_;
    if (++line_ == layout_.above + layout_.picture + layout_.below) {
        begin_field(1 - field_);
    }
    begin_line();
}

picoseconds raster::ready(std::size_t count) const
{
    return line_start_ + line_time_ * static_cast<std::int64_t>(offset_ + count) /
                             static_cast<std::int64_t>(line_bytes);
}

void raster::read(std::uint8_t* to, std::size_t count)
{
    const auto samples = [&]() -> const std::uint8_t* {
        const auto& clip = programme_.clip;
        const int line = line_ - layout_.above;
        const int row = 2 * (line + layout_.first_row) + field_;
        const int height = layout_.hertz == 60 ? 480 : 576;
        if (layout_.black || line < 0 || line >= layout_.picture || row < 0 || row >= height) {
            return dark_row.data();
        }
        if (clip.empty()) {
            return programme_.card.row(frame_, row, height);
        }
        if (row >= programme_.clip_height) {
            return dark_row.data();
        }
        return &clip[(frame_ * programme_.clip_height + row) * row_bytes % clip.size()];
    };

    while (count > 0) {
        const bool in_codes = offset_ < code_bytes;
        const auto piece = std::min(count, (in_codes ? code_bytes : line_bytes) - offset_);
        if (to != nullptr) {
            std::memcpy(to, in_codes ? &codes_[offset_] : samples() + offset_ - code_bytes, piece);
            to += piece;
        }
        count -= piece;
        offset_ += piece;
        if (offset_ == line_bytes) {
            next_line();
        }
    }
}

} // namespace lab::smi2021
