// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/canvas.hpp>
#include <pixelwire/export.hpp>
#include <pixelwire/geometry.hpp>
#include <pixelwire/ink.hpp>

#include <span>
#include <string_view>

/// @file
/// The keys of the Cooler Master MasterKeys Pro S RGB (US ANSI), whose LEDs form a 16x8 matrix.

namespace pixelwire {

struct key {
    /// "Esc", "F1", "A", "1", "Space", "LShift", "PgUp"...
    std::string_view name;
    /// The key's pixel on the matrix.
    point led;
    /// Where the cap is on the keyboard, in widths of a letter key, for effects that sweep across.
    float left = 0;
    float top = 0;
    float width = 1;
};

/// All 87, in reading order.
[[nodiscard]] PIXELWIRE_API std::span<const key> masterkeys_layout() noexcept;

/// The key of that name, in either case. @throws std::invalid_argument with the names.
[[nodiscard]] PIXELWIRE_API const key& find_key(std::string_view name);

/// Colours a key. Accounts differ on where Down is wired, so both of its places are drawn.
/// @throws std::invalid_argument as find_key() does.
PIXELWIRE_API void draw_key(canvas& target, std::string_view name, ink pen);

} // namespace pixelwire
