// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/color.hpp>
#include <pixelwire/export.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>

namespace pixelwire {

/// The colours that the pixels of an indexed format stand for: 1 to 256 of them.
class PIXELWIRE_API palette {
public:
    static constexpr std::size_t max_size = 256;

    /// @throws std::invalid_argument if there are no colours, or more than max_size.
    explicit palette(std::span<const color> entries);
    palette(std::initializer_list<color> entries);

    /// The KittenBot Meowbit's 16 colours.
    [[nodiscard]] static palette meowbit();
    /// `levels` (2 to 256) even steps from black to white.
    [[nodiscard]] static palette gray(int levels);

    [[nodiscard]] std::size_t size() const noexcept { return size_; }
    [[nodiscard]] std::span<const color> entries() const noexcept
    {
        return {entries_.data(), size_};
    }

    /// Indices past the end wrap round, as the Meowbit's do.
    [[nodiscard]] color operator[](std::size_t index) const noexcept
    {
        return entries_[index % size_];
    }

    /// The index of the entry that looks most like `wanted`; the lowest, if several do.
    [[nodiscard]] std::uint8_t nearest(color wanted) const noexcept;

    friend bool operator==(const palette&, const palette&) = default;

private:
    std::array<color, max_size> entries_{};
    std::size_t size_;
};

} // namespace pixelwire
