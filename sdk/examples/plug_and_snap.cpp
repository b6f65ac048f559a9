// SPDX-License-Identifier: MIT
// Waits up to a minute for a grabber or a camera, and saves what it sees in frame.png.
#include <pixelwire/capture.hpp>
#include <pixelwire/device_monitor.hpp>
#include <pixelwire/picture.hpp>

#include <iostream>

int main()
try {
    using namespace std::chrono_literals;
    const auto found = pixelwire::device_monitor().wait(pixelwire::device_kind::capture, "", 1min);
    auto camera = pixelwire::capture::open(found.name);
    if (const auto standard = camera.detect_standard())
        camera.set_standard(*standard);

    const pixelwire::frame frame = camera.next_frame();
    pixelwire::save_png(frame.view(), "frame.png");
    std::cout << found.name << ": " << frame.view().width() << 'x' << frame.view().height() << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
