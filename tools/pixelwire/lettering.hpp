// SPDX-License-Identifier: MIT
#pragma once

#include "commands.hpp"

#include <pixelwire/font.hpp>

#include <string_view>

namespace pixelwire::cli {

/// The chosen font, at --height or else at `height`.
font open_font(const lettering_options& options, int height);

std::vector<std::string> split_lines(std::string_view text);

/// The text, broken at spaces so that it fits in `room`; nothing if that cannot be done.
std::optional<std::vector<std::string>> wrap_text(std::string_view text, const font& face,
                                                  extent room);

/// Clears the canvas, and draws each line in the middle. What is too big loses its end.
void draw_centered(canvas& target, const std::vector<std::string>& lines, const font& face,
                   const lettering_options& options);

} // namespace pixelwire::cli
