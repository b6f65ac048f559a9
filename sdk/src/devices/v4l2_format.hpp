// SPDX-License-Identifier: MIT
#pragma once

#include "node.hpp"

#include <pixelwire/capture_settings.hpp>

#include <optional>

namespace pixelwire::detail {

/// The device's format or, if this library cannot read that, the one that apply_format() would set.
capture_format read_format(const node& device);

/// Sets the nearest that the driver has. What is not given stays as it is, if it can be read.
capture_format apply_format(const node& device, std::optional<extent> size = {},
                            std::optional<pixel_format> format = {});

} // namespace pixelwire::detail
