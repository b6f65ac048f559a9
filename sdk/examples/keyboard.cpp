// SPDX-License-Identifier: MIT
// Lights a MasterKeys keyboard from blue on the left to green on the right, with WASD in red.
#include <pixelwire/matrix.hpp>

#include <iostream>

int main(int argc, char** argv)
try {
    auto keyboard = pixelwire::matrix::open(argc > 1 ? argv[1] : "");
    for (const pixelwire::key& key : pixelwire::masterkeys_layout()) {
        const auto green = static_cast<std::uint8_t>(255 * key.left / 18);
        keyboard.set_key(key.name, {0, green, static_cast<std::uint8_t>(255 - green)});
    }
    for (const char* name : {"W", "A", "S", "D"})
        keyboard.set_key(name, pixelwire::colors::red);
    keyboard.present();
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
