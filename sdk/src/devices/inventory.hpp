// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/discovery.hpp>

#include <optional>
#include <string_view>

namespace pixelwire::detail {

inline constexpr std::string_view panel_driver = "st7735";
inline constexpr std::string_view grabber_driver = "smi2021";
/// Each board has a bus driver of its own, so matrices go by the name of their framebuffer.
inline constexpr std::string_view matrix_driver = "mbi_matrix";

/// find_device() without the exception.
std::optional<device_info> look_for(device_kind kind, std::string_view name);

/// Throws the device_error that says why look_for() may have found nothing.
[[noreturn]] void fail_to_find(int error, device_kind kind, std::string_view name);

} // namespace pixelwire::detail
