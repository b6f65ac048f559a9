// SPDX-License-Identifier: MIT
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace pixelwire::detail {

/// Lower case, with one underscore for each run of other characters: "Gain, Auto" is "gain_auto".
inline std::string identifier(std::string_view text)
{
    std::string name;
    bool gap = false;
    for (const char original : text) {
        const char c =
            original >= 'A' && original <= 'Z' ? static_cast<char>(original - 'A' + 'a') : original;
        const bool kept = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
        if (kept && gap && !name.empty())
            name += '_';
        if (kept)
            name += c;
        gap = !kept;
    }
    return name;
}

/// Whether two names differ only in case and punctuation, as "S-Video" and "svideo" do.
inline bool same_name(std::string_view a, std::string_view b)
{
    const auto letters = [](std::string_view text) {
        std::string name = identifier(text);
        std::erase(name, '_');
        return name;
    };
    return letters(a) == letters(b);
}

/// A name in one of the kernel's fixed arrays, which need not end in a zero.
template <typename Array>
std::string text_of(const Array& field)
{
    return {std::begin(field), std::find(std::begin(field), std::end(field), 0)};
}

} // namespace pixelwire::detail
