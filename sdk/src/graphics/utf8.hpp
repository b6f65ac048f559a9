// SPDX-License-Identifier: MIT
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace pixelwire::detail {

inline constexpr char32_t replacement_character = 0xfffd;

constexpr bool is_unicode_scalar(char32_t code)
{
    return code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
}

/// Takes one character off the front of `text`, which is not empty; or one byte, if it is not
/// UTF-8.
constexpr std::optional<char32_t> take_utf8(std::string_view& text)
{
    const auto lead = static_cast<unsigned char>(text.front());
    text.remove_prefix(1);
    if (lead < 0x80)
        return lead;
    const std::size_t more = lead >= 0xf0 ? 3 : lead >= 0xe0 ? 2 : 1;
    if (lead < 0xc2 || lead > 0xf4 || text.size() < more)
        return std::nullopt;
    char32_t code = lead & (0x3fU >> more);
    for (const char next : text.substr(0, more)) {
        if ((next & 0xc0) != 0x80)
            return std::nullopt;
        code = code << 6 | (next & 0x3f);
    }
    const bool overlong = (more == 2 && code < 0x800) || (more == 3 && code < 0x10000);
    if (overlong || !is_unicode_scalar(code))
        return std::nullopt;
    text.remove_prefix(more);
    return code;
}

inline void append_utf8(std::string& text, char32_t code)
{
    const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    const unsigned lead = more == 0 ? 0 : 0xff80U >> more;
    text += static_cast<char>(lead | code >> 6 * more);
    for (int i = more - 1; i >= 0; --i)
        text += static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
}

} // namespace pixelwire::detail
