// SPDX-License-Identifier: MIT
// Fills a progress bar on the first display. Each step sends only the pixels that it drew.
#include <pixelwire/display.hpp>
#include <pixelwire/graphics.hpp>

#include <iostream>

int main()
try {
    auto screen = pixelwire::display::open_first();
    auto& canvas = screen.canvas();
    pixelwire::draw_text(canvas, "Hello", {10, 10}, pixelwire::colors::white);
    for (int x = 10; x < canvas.width() - 10; x += 10) {
        pixelwire::fill_rect(canvas, {x, 40, 8, 20}, pixelwire::colors::green);
        screen.present();
    }
    screen.keep_picture();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
