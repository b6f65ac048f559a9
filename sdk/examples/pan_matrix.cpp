// SPDX-License-Identifier: MIT
// Draws a banner once, on a canvas wider than the matrix, and scrolls it by panning.
#include <pixelwire/font.hpp>
#include <pixelwire/matrix.hpp>

#include <iostream>
#include <thread>

int main()
try {
    auto sign = pixelwire::matrix::open_first();
    const auto [width, height] = sign.size();
    const auto face = pixelwire::font::standard(height);
    const char* const banner = "Now open";
    const int length = face.measure(banner).width;

    sign.set_virtual_size({width + length, height});
    pixelwire::draw_text(sign.canvas(), banner, {width, 0}, pixelwire::colors::green, face);
    for (int x = 0; x <= length; ++x) {
        sign.pan({x, 0});
        sign.present();
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
