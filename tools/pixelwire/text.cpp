// SPDX-License-Identifier: MIT
#include "commands.hpp"
#include "lettering.hpp"
#include "screen.hpp"

#include <pixelwire/marquee.hpp>
#include <pixelwire/text_encoding.hpp>

#include <bit>
#include <iostream>

#include <unistd.h>

namespace pixelwire::cli {
namespace {

constexpr int usual_text_height = 16;
/// On a screen up to this tall, one line takes the whole height.
constexpr int tallest_sign = 32;
constexpr std::int64_t most_file_pixels = std::int64_t{1} << 26;

std::string read_words(const text_command& command)
{
    if (!command.file.empty() && command.file != "-")
        return read_text(command.file, command.encoding);
    if (command.words.empty() && command.file.empty() && ::isatty(STDIN_FILENO) != 0)
        throw failure(exit_code::usage,
                      "there is no text; give it as arguments, with --file, or on standard input");
    if (command.words.empty() || command.words == std::vector<std::string>{"-"})
        return read_text(std::cin, command.encoding);
    std::string joined;
    for (const std::string& word : command.words)
        joined.append(word).push_back(' ');
    return decode_text(joined, command.encoding);
}

/// Drops the colour codes that programs write for a terminal.
std::string without_escapes(std::string_view text)
{
    std::string plain;
    for (std::size_t start = 0; (start = text.find("\x1b[")) != std::string_view::npos;) {
        plain.append(text.substr(0, start));
        text.remove_prefix(
            std::min(text.find_first_not_of("0123456789;:?", start + 2), text.size() - 1) + 1);
    }
    return plain.append(text);
}

/// Drops what an editor does not show: blank lines at both ends, and spaces at the ends of lines.
std::string trimmed(std::string text)
{
    std::ranges::replace(text, '\t', ' ');
    std::string kept;
    for (const std::string& line : split_lines(text))
        kept.append(kept.empty() ? "" : "\n").append(line, 0, line.find_last_not_of(' ') + 1);
    kept.erase(kept.find_last_not_of('\n') + 1);
    return kept;
}

/// Names the first visible character that will be drawn as a replacement mark. `text` is valid
/// UTF-8.
void warn_of_missing_glyph(std::string_view text, const font& face)
{
    while (!text.empty()) {
        const auto lead = static_cast<unsigned char>(text.front());
        const int ones = std::countl_one(lead);
        const std::string_view bytes = text.substr(0, static_cast<std::size_t>(std::max(ones, 1)));
        text.remove_prefix(bytes.size());
        char32_t character = lead & (0x7fU >> ones);
        for (const char next : bytes.substr(1))
            character = character << 6 | (static_cast<unsigned char>(next) & 0x3fU);
        if (ones > 0 && !face.has_glyph(character) && face.measure(bytes).width > 0) {
            std::cerr << "pixelwire: the font lacks \"" << bytes
                      << "\"; give one that has it with --font\n";
            return;
        }
    }
}

/// The size of a file that holds all of the text.
extent natural_size(const std::string& text, const lettering_options& lettering)
{
    const font face = open_font(lettering, usual_text_height);
    const extent size = face.measure(text);
    if (std::max(size.width, size.height) > 1'000'000 ||
        std::int64_t{size.width} * size.height > most_file_pixels)
        throw failure(exit_code::bad_input,
                      "the text is too long for one picture; --size WxH draws its beginning");
    return {std::max(size.width, 1), std::max(size.height, face.height())};
}

void scroll_text(screen& target, const marquee& banner, const text_command& command)
{
    const auto draw = [&](std::int64_t step) {
        banner.draw(target.canvas(), step, command.lettering.foreground,
                    command.lettering.background);
        target.present();
    };
    const int width = target.canvas().width();
    if (target.is_file())
        return draw(width);

    const std::int64_t pass = banner.steps(width);
    for (std::int64_t step = 0; !command.loops || step / pass < *command.loops;) {
        draw(step);
        if (!target.time().sleep_until(seconds(static_cast<double>(step + 1) / command.speed)))
            return;
        // A screen that cannot keep up skips steps, and the speed stays right.
        step = std::max(step + 1,
                        static_cast<std::int64_t>(target.time().elapsed().count() * command.speed));
    }
    draw(0);
}

} // namespace

void run(const text_command& command)
{
    std::string text;
    try {
        text = trimmed(without_escapes(read_words(command)));
    } catch (const encoding_error& error) {
        throw failure(exit_code::bad_input,
                      error.what() +
                          std::string(command.encoding.empty() ? " (--encoding NAME)" : ""));
    }
    const bool own_size = !command.screen.output.empty() && !command.screen.size;
    screen target(command.screen, device_kind::matrix,
                  own_size ? natural_size(text, command.lettering) : extent{});
    const extent room = target.canvas().size();
    const font face =
        open_font(command.lettering,
                  !own_size && room.height <= tallest_sign ? room.height : usual_text_height);
    warn_of_missing_glyph(text, face);

    const auto lines = own_size ? split_lines(text) : wrap_text(text, face, room);
    if (lines && !command.scroll) {
        draw_centered(target.canvas(), *lines, face, command.lettering);
        return target.show_still();
    }
    scroll_text(target, marquee(text, face), command);
    target.finish();
}

} // namespace pixelwire::cli
