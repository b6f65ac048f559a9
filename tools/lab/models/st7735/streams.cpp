// SPDX-License-Identifier: MIT
// The chip's address counter, the pixels that go in and the replies that come out.
#include "chip.hpp"
#include "opcodes.hpp"

namespace lab::st7735 {
namespace {

constexpr std::array<std::uint8_t, 3> identity{0x7c, 0x89, 0xf0};

/// The flags as a byte, the first in bit 7.
std::uint8_t from_bit_7(std::initializer_list<bool> flags)
{
    unsigned byte = 0;
    unsigned bit = 0x80;
    for (const bool flag : flags) {
        byte |= flag ? bit : 0;
        bit >>= 1U;
    }
    return byte;
}

std::vector<std::uint8_t> after_dummy_clock(std::vector<std::uint8_t> bytes)
{
    bytes.push_back(0);
    unsigned carry = 0;
    for (auto& byte : bytes) {
        const unsigned both = carry << 8U | byte;
        carry = byte & 1U;
        byte = both >> 1U;
    }
    return bytes;
}

} // namespace

void chip::open_window(time at)
{
    const bool exchanged = (madctl_ & exchange_axes) != 0;
    if (columns_.start > columns_.end || rows_.start > rows_.end) {
        breach_(at, "the window starts after its end");
        opcode_ = nop;
    } else if (columns_.end >= (exchanged ? module_.rows : module_.columns) ||
               rows_.end >= (exchanged ? module_.columns : module_.rows)) {
        breach_(at, "the window reaches beyond the frame memory");
    }
    column_ = columns_.start;
    row_ = rows_.start;
}

/// Gives the physical cell under the counter and moves on. False if there is no such cell.
inline bool chip::next_address(int& column, int& row)
{
    const bool exchanged = (madctl_ & exchange_axes) != 0;
    column = exchanged ? row_ : column_;
    row = exchanged ? column_ : row_;
    if (++column_ > columns_.end) {
        column_ = columns_.start;
        row_ = row_ == rows_.end ? rows_.start : row_ + 1;
    }

    const bool exists = column < module_.columns && row < module_.rows;
    if ((madctl_ & mirror_columns) != 0) {
        column = module_.columns - 1 - column;
    }
    if ((madctl_ & mirror_rows) != 0) {
        row = module_.rows - 1 - row;
    }
    return exists;
}

inline void chip::store(time at, cell color)
{
    int column = 0;
    int row = 0;
    if (next_address(column, row)) {
        glass_.store(at, column, row, color);
        ++pixels_stored_;
    }
}

/// A loaded table is indexed by the value as sent, so 12-bit pixels use its first entries.
inline cell chip::widen(unsigned red, unsigned green, unsigned blue) const
{
    const auto make = [](unsigned r, unsigned g, unsigned b) {
        return cell{static_cast<std::uint8_t>(r), static_cast<std::uint8_t>(g),
                    static_cast<std::uint8_t>(b)};
    };
    if (color_table_) {
        return {(*color_table_)[red], (*color_table_)[32 + green], (*color_table_)[96 + blue]};
    }
    if (colmod_ == depth_12) {
        return make(4 * red + red / 4, 4 * green + green / 4, 4 * blue + blue / 4);
    }
    return make(2 * red + red / 16, green, 2 * blue + blue / 16);
}

void chip::take_pixels(time at, time step, std::span<const std::uint8_t> bytes)
{
    auto& [a, b, c] = group_;
    for (const auto byte : bytes) {
        group_[position_++] = byte;
        if (position_ == 2 && colmod_ == depth_16) {
            store(at, widen(a >> 3U, (a & 7U) << 3U | b >> 5U, b & 31U));
            position_ = 0;
        } else if (position_ == 2 && colmod_ == depth_12) {
            store(at, widen(a >> 4U, a & 15U, b >> 4U));
        } else if (position_ == 3 && colmod_ == depth_12) {
            store(at, widen(b & 15U, c >> 4U, c & 15U));
            position_ = 0;
        } else if (position_ == 3) {
            for (auto& channel : group_) {
                channel >>= 2U;
            }
            store(at, group_);
            position_ = 0;
        }
        at += step;
    }
}

std::vector<std::uint8_t> chip::status() const
{
    const auto format = [&](unsigned bit) { return (colmod_ & bit) != 0; };
    return {static_cast<std::uint8_t>(from_bit_7({view_.awake}) | madctl_ >> 1U),
            from_bit_7({false, format(4), format(2), format(1), view_.idle, view_.partial,
                        view_.awake, !view_.partial}),
            from_bit_7({false, false, view_.inverted, false, false, view_.display_on, te_on_}),
            from_bit_7({(gamma_curve_ & 2U) != 0, (gamma_curve_ & 1U) != 0, te_each_line_})};
}

std::vector<std::uint8_t> chip::reply(time at)
{
    switch (opcode_) {
    case rddid:
        return after_dummy_clock({identity.begin(), identity.end()});
    case rddst:
        return after_dummy_clock(status());
    case rdid1:
    case rdid2:
    case rdid3:
        return {identity.at(opcode_ - rdid1)};
    case rddpm:
        return {from_bit_7({view_.awake, view_.idle, view_.partial, view_.awake, !view_.partial,
                            view_.display_on})};
    case rddmadctl:
        return {madctl_};
    case rddcolmod:
        return {colmod_};
    case rddim:
        return {static_cast<std::uint8_t>((view_.inverted ? 0x20U : 0U) | gamma_curve_)};
    case rddsm:
        return {from_bit_7({te_on_, te_each_line_})};
    case rddsdr:
        return std::vector<std::uint8_t>(module_.chip == revision::s ? 1 : 0);
    case ramrd:
        return read_window(at);
    default:
        return {};
    }
}

std::vector<std::uint8_t> chip::read_window(time at)
{
    if (colmod_ != depth_18) {
        breach_(at, "RAMRD needs the 18-bit pixel format");
    }
    open_window(at);

    std::vector<std::uint8_t> bytes{0};
    int column = 0;
    int row = 0;
    while (opcode_ == ramrd && next_address(column, row)) {
        for (const auto channel : glass_.load(column, row)) {
            bytes.push_back(channel << 2U);
        }
        if (column_ == columns_.start && row_ == rows_.start) {
            break;
        }
    }
    return after_dummy_clock(bytes);
}

} // namespace lab::st7735
