// SPDX-License-Identifier: MIT
#pragma once

#include "commands.hpp"

#include <pixelwire/discovery.hpp>

#include <array>

namespace pixelwire::cli {

/// Each module's driver has the same name.
constexpr std::array<std::string_view, 3> module_names{"st7735", "smi2021", "mbi_matrix"};

/// Whether one of pixelwire's own drivers has the device.
bool is_own(const device_info& device);

/// The display or matrix that the options name. With no name: pixelwire's own before any other,
/// and then the `preferred` kind first.
device_info choose_screen(const device_options& options, device_kind preferred);

device_info choose_capture(const device_options& options);

} // namespace pixelwire::cli
