// SPDX-License-Identifier: MIT
#include <pixelwire/color.hpp>

#include <array>
#include <charconv>
#include <stdexcept>
#include <string>
#include <utility>

namespace pixelwire {
namespace {

constexpr std::array<std::pair<std::string_view, color>, 11> named_colors{{
    {"black", colors::black},
    {"white", colors::white},
    {"gray", colors::gray},
    {"red", colors::red},
    {"green", colors::green},
    {"blue", colors::blue},
    {"yellow", colors::yellow},
    {"cyan", colors::cyan},
    {"magenta", colors::magenta},
    {"orange", colors::orange},
    {"amber", colors::amber},
}};

} // namespace

color parse_color(std::string_view text)
{
    std::string word(text);
    for (char& letter : word)
        if (letter >= 'A' && letter <= 'Z')
            letter = static_cast<char>(letter - 'A' + 'a');
    if (word == "grey")
        return colors::gray;
    for (const auto& [name, value] : named_colors)
        if (word == name)
            return value;

    if (word.size() == 4 && word[0] == '#')
        word = {word[1], word[1], word[2], word[2], word[3], word[3]};
    else if (word.starts_with('#'))
        word.erase(0, 1);
    else if (word.starts_with("0x"))
        word.erase(0, 2);
    std::uint32_t rgb = 0;
    const char* end = word.data() + word.size();
    if (word.size() == 6 && std::from_chars(word.data(), end, rgb, 16).ptr == end)
        return color::from_rgb(rgb);

    std::string message = "'";
    message.append(text).append("' is not a colour: use #rrggbb, #rgb");
    for (const auto& entry : named_colors)
        message.append(", ").append(entry.first);
    throw std::invalid_argument(message);
}

} // namespace pixelwire
