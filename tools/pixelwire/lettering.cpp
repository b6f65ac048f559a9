// SPDX-License-Identifier: MIT
#include "lettering.hpp"

#include <pixelwire/draw.hpp>

#include <algorithm>

namespace pixelwire::cli {
namespace {

/// Takes what comes before the first `separator` off the front of `text`, and the separator too.
std::string_view take_until(std::string_view& text, char separator)
{
    const std::string_view piece = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(piece.size() + 1, text.size()));
    return piece;
}

} // namespace

font open_font(const lettering_options& options, int height)
{
    height = options.height.value_or(std::min(height, font::max_height));
    if (options.font.empty())
        return font::standard(height);
    // Soft edges only blur letters as small as an LED sign's.
    return font::open(options.font, height, height > 20 ? antialiasing::on : antialiasing::off);
}

std::vector<std::string> split_lines(std::string_view text)
{
    std::vector<std::string> lines;
    while (!text.empty())
        lines.emplace_back(take_until(text, '\n'));
    return lines;
}

std::optional<std::vector<std::string>> wrap_text(std::string_view text, const font& face,
                                                  extent room)
{
    const int most_lines = std::max(room.height / face.height(), 1);
    const auto fits = [&](std::string_view line) { return face.measure(line).width <= room.width; };
    std::vector<std::string> lines;
    while (!text.empty()) {
        std::string_view paragraph = take_until(text, '\n');
        lines.emplace_back(take_until(paragraph, ' '));
        while (std::ssize(lines) <= most_lines && fits(lines.back()) && !paragraph.empty()) {
            const std::string word(take_until(paragraph, ' '));
            if (std::string longer = lines.back() + ' ' + word; fits(longer))
                lines.back() = std::move(longer);
            else if (!word.empty())
                lines.push_back(word);
        }
        if (std::ssize(lines) > most_lines || !fits(lines.back()))
            return std::nullopt;
    }
    return lines;
}

void draw_centered(canvas& target, const std::vector<std::string>& lines, const font& face,
                   const lettering_options& options)
{
    fill(target, options.background);
    auto top = static_cast<int>(
        std::max<std::int64_t>((target.height() - std::ssize(lines) * face.height()) / 2, 0));
    for (const std::string& line : lines) {
        if (top >= target.height())
            break;
        const int left = std::max((target.width() - face.measure(line).width) / 2, 0);
        draw_text(target, line, {left, top}, options.foreground, face);
        top += face.height();
    }
}

} // namespace pixelwire::cli
