// SPDX-License-Identifier: MIT
// The whole driver at work: frames lost and memory used.
#include "support/bench.hpp"
#include "support/guest.hpp"
#include "system/smi2021/rig.hpp"

#include <iostream>

namespace {

/// All that the kernel has from kmalloc() and cannot give back. Video buffers are vmalloc()'s.
double kernel_kib()
{
    guest::shell("for cache in /sys/kernel/slab/kmalloc-*; do echo 1 >$cache/shrink; done;"
                 "echo 1 >/proc/sys/vm/stat_refresh");
    const auto text = guest::read_file("/proc/meminfo");
    return std::stod(text.substr(text.find("SUnreclaim:") + 11));
}

void measure_memory(const rig::grabber& unit)
{
    rig::camera video(unit.video_node());
    const double before = kernel_kib();
    video.start();
    video.next();
    const double streaming = kernel_kib();
    video.stop();
    bench::report({.name = "smi2021: memory beyond the video buffers, streaming",
                   .unit = "KiB",
                   .value = streaming - before,
                   .at_most = 4096});
    // The figure is the whole kernel's, and moves by some pages. One transfer takes 128 KiB.
    bench::report({.name = "smi2021: of that, still held when idle",
                   .unit = "KiB",
                   .value = std::max(0.0, kernel_kib() - before),
                   .at_most = 64});
}

void measure_losses(const rig::grabber& unit, const std::string& name, const bt656::system& shape)
{
    const int seconds = rig::setting("SMI2021_SECONDS", 60);
    const auto frames = static_cast<unsigned>(seconds * 1e9 / double(shape.period_ns));
    unit.play_noise(shape);
    rig::camera video(unit.video_node());
    video.call<v4l2_std_id>(VIDIOC_S_STD, shape.height == 576 ? V4L2_STD_PAL : V4L2_STD_NTSC);
    rig::microphone recorder(unit.sound_card());
    video.start();

    std::vector<rig::stereo> sound;
    sound.reserve((seconds + 1) * 48'000L);
    unsigned good = 0;
    const int first = video.next().source();
    for (auto got = video.next(); got.sequence <= frames; got = video.next()) {
        const int due = static_cast<int>((first + got.sequence) % rig::clip_frames);
        good += !got.damaged && got.source() == due ? 1 : 0;
        std::ranges::copy(recorder.read_available(), std::back_inserter(sound));
        if (got.sequence > frames / 2 && got.sequence % 23 == 0) {
            unit.tell("fault hold 50");
        }
    }

    const rig::sound_report heard(sound);
    const auto title = "smi2021: " + std::to_string(seconds) + " s of " + name +
                       " with sound and 50 ms hold-ups, ";
    bench::report({.name = title + "frames lost",
                   .unit = "frames",
                   .value = double(frames - good),
                   .at_most = 0});
    bench::report({.name = title + "sound lost",
                   .unit = "sample pairs",
                   .value = double(heard.silent + heard.wrong + heard.drift),
                   .at_most = 0});
}

} // namespace

int main()
try {
    const rig::grabber unit;
    unit.plug();
    unit.play_count();
    measure_memory(unit);
    measure_losses(unit, "PAL", bt656::pal);
    measure_losses(unit, "NTSC", bt656::ntsc);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
