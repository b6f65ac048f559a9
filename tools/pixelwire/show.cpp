// SPDX-License-Identifier: MIT
#include "commands.hpp"
#include "screen.hpp"

#include <pixelwire/animation.hpp>

namespace pixelwire::cli {
namespace {

/// Plays the animation once. `due` is when its first frame should appear, and is moved on.
bool play_once(animation& clip, screen& target, const fit_options& options, seconds& due)
{
    clip.rewind();
    while (const auto frame = clip.next()) {
        fit(frame->view, target.canvas(), options);
        if (!target.time().sleep_until(due))
            return false;
        // A slow screen slows the animation down; it does not race afterwards to catch up.
        due = std::max<seconds>(due + frame->duration(), target.time().elapsed());
        target.present();
    }
    return true;
}

} // namespace

void run(const show_command& command)
{
    auto clip = animation::open(command.file == "-" ? "/dev/stdin" : command.file);
    const animation_frame first = clip.next().value();
    screen target(command.screen, device_kind::display);
    if (clip.frame_count() == 1 || target.is_file()) {
        fit(first.view, target.canvas(), command.fit);
        return target.show_still();
    }

    const int loops = command.loops.value_or(clip.play_count());
    seconds due{};
    for (std::int64_t played = 0; loops == 0 || played < loops; ++played)
        if (!play_once(clip, target, command.fit, due))
            break;
    target.time().sleep_until(due);
    target.finish();
}

} // namespace pixelwire::cli
