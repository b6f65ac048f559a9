// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Devices come and go while they are looked at, so here whatever is absent reads as empty.
namespace pixelwire::detail::sysfs {

using std::filesystem::path;

/// An attribute, without its last newline.
std::string read(const path& file);
/// The number that an attribute starts with.
std::optional<int> read_number(const path& file);
/// A devicetree property of one cell.
std::optional<std::uint32_t> read_cell(const path& file);
/// Throws a device_error about `device` and `operation` if it fails.
void write(const path& file, std::string_view text, const path& device, std::string_view operation);

/// A folder's entries whose names start with `prefix`, sorted.
std::vector<path> entries(const path& folder, std::string_view prefix = {});
/// Where links lead.
path resolve(const path& link);

} // namespace pixelwire::detail::sysfs
