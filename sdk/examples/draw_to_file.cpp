// SPDX-License-Identifier: MIT
// Draws a badge into badge.png. It needs no device, and does not include Asio.
#include <pixelwire/graphics.hpp>

#include <iostream>

int main()
try {
    namespace colors = pixelwire::colors;
    pixelwire::canvas badge({160, 128});
    pixelwire::fill(badge, colors::blue);
    pixelwire::fill_ellipse(badge, {80, 50}, {36, 36}, colors::yellow);
    pixelwire::draw_text(badge, "Grüß Gott", {44, 100}, colors::white);
    pixelwire::save_png(badge.view(), "badge.png");
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
