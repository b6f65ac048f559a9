// SPDX-License-Identifier: MIT
#include "commands.hpp"
#include "lettering.hpp"
#include "screen.hpp"

#include <array>
#include <ctime>

namespace pixelwire::cli {
namespace {

constexpr int smallest_clock_height = 8;
/// Seconds are left out if they would make the digits smaller than this, or than the screen allows.
constexpr int readable_clock_height = 16;

std::string time_as(const std::string& format, std::chrono::system_clock::time_point moment)
{
    const std::time_t whole = std::chrono::system_clock::to_time_t(moment);
    std::tm local{};
    ::localtime_r(&whole, &local);
    std::array<char, 1024> text{};
    const std::size_t length = std::strftime(text.data(), text.size(), format.c_str(), &local);
    if (length == 0)
        throw failure(exit_code::usage, "--format gives no text, or more than 1023 bytes");
    return {text.data(), length};
}

bool clock_fits(const std::string& text, const font& face, extent room)
{
    const extent size = face.measure(text);
    return size.width <= room.width && size.height <= room.height;
}

font largest_font(const std::string& text, const lettering_options& lettering, extent room)
{
    for (int height = room.height;; height -= 1 + height / 32) {
        font face = open_font(lettering, height);
        if (lettering.height || height <= smallest_clock_height || clock_fits(text, face, room))
            return face;
    }
}

} // namespace

void run(const clock_command& command)
{
    using std::chrono::system_clock;
    screen target(command.screen, device_kind::matrix);
    const extent room = target.canvas().size();
    std::string format = command.format;
    if (format.empty()) {
        const font readable =
            open_font(command.lettering, std::min(room.height, readable_clock_height));
        format = clock_fits("00:00:00", readable, room) ? "%H:%M:%S" : "%H:%M";
    }

    std::string shown;
    std::optional<font> face;
    for (;;) {
        const auto now = system_clock::now();
        if (const std::string text = time_as(format, now); text != shown) {
            if (!face || !clock_fits(text, *face, room))
                face = largest_font(text, command.lettering, room);
            draw_centered(target.canvas(), split_lines(text), *face, command.lettering);
            target.present();
            shown = text;
        }
        const auto tick = std::chrono::floor<std::chrono::seconds>(now) + std::chrono::seconds(1);
        const seconds until_tick = std::min<seconds>(tick - system_clock::now(), seconds(1));
        if (target.is_file() || !target.time().sleep_until(target.time().elapsed() + until_tick))
            break;
    }
    target.finish();
}

} // namespace pixelwire::cli
