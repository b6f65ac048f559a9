// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/discovery.hpp>
#include <pixelwire/export.hpp>

#include <filesystem>

namespace pixelwire {

/// The brightness of a display or a matrix. It does not open the device, and so works while another
/// program is drawing. Any thread may use it.
class PIXELWIRE_API backlight final {
public:
    /// @throws device_error (`not_supported`) if the device has no brightness control.
    explicit backlight(const device_info& device);

    /// 0 to 100.
    [[nodiscard]] int percent() const;
    /// Takes the nearest level that the hardware has, except that only 0 is dark.
    /// @throws device_error
    void set_percent(int percent) const;

    /// How many levels there are, counting off: 2 for a light that can only be switched.
    [[nodiscard]] int levels() const noexcept { return maximum_ + 1; }
    /// Its folder in /sys/class/backlight.
    [[nodiscard]] const std::filesystem::path& sysfs_path() const noexcept { return folder_; }

private:
    std::filesystem::path node_;
    std::filesystem::path folder_;
    int maximum_ = 0;
};

} // namespace pixelwire
