// SPDX-License-Identifier: MIT
#include "choose.hpp"
#include "commands.hpp"

#include <pixelwire/backlight.hpp>

#include <iostream>

namespace pixelwire::cli {

void run(const brightness_command& command)
{
    const backlight light(choose_screen(command.device, device_kind::display));
    if (command.percent)
        light.set_percent(*command.percent);
    else
        std::cout << light.percent() << '\n';
}

} // namespace pixelwire::cli
