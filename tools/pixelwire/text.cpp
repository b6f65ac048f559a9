// SPDX-License-Identifier: MIT
#include "commands.hpp"
#include "lettering.hpp"
#include "screen.hpp"

#include <pixelwire/marquee.hpp>
#include <pixelwire/text_encoding.hpp>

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
        text = trimmed(read_words(command));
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

    const auto lines = own_size ? split_lines(text) : wrap_text(text, face, room);
    if (lines && !command.scroll) {
        draw_centered(target.canvas(), *lines, face, command.lettering);
        return target.show_still();
    }
    scroll_text(target, marquee(text, face), command);
    target.finish();
}

} // namespace pixelwire::cli
