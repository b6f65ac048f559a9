// SPDX-License-Identifier: MIT
#include <pixelwire/backlight.hpp>

#include "failure.hpp"
#include "sysfs.hpp"

#include <algorithm>
#include <cerrno>

namespace pixelwire {
namespace {

/// Rounds `value / from` to the nearest step of `1 / to`, except that only 0 gives 0.
int rescale_level(int value, int from, int to)
{
    const auto nearest = static_cast<int>((std::int64_t{value} * to + from / 2) / from);
    return value > 0 ? std::max(nearest, 1) : 0;
}

/// A backlight is either named by the device's devicetree node, or is one of its descendants.
bool lights(const std::filesystem::path& light, const device_info& device)
{
    namespace sysfs = detail::sysfs;
    if (const auto handle = sysfs::read_cell(device.sysfs_path / "of_node/backlight"))
        return handle == sysfs::read_cell(light / "device/of_node/phandle");
    return !device.sysfs_path.empty() &&
           sysfs::resolve(light).native().starts_with(device.sysfs_path.native() + "/");
}

} // namespace

backlight::backlight(const device_info& device) : node_(device.path)
{
    for (const auto& light : detail::sysfs::entries("/sys/class/backlight")) {
        maximum_ = detail::sysfs::read_number(light / "max_brightness").value_or(0);
        if (maximum_ > 0 && lights(light, device)) {
            folder_ = light;
            return;
        }
    }
    if (detail::sysfs::resolve(node_).empty())
        detail::fail(ENODEV, node_.native(), "find its backlight");
    detail::fail(ENOTSUP, node_.native(), "find its backlight",
                 "its light is not under the kernel's control; wire it to a pin, and name that in "
                 "the overlay");
}

int backlight::percent() const
{
    const auto level = detail::sysfs::read_number(folder_ / "brightness");
    if (!level)
        detail::fail(ENODEV, node_.native(), "read the brightness");
    return rescale_level(*level, maximum_, 100);
}

void backlight::set_percent(int percent) const
{
    if (percent < 0 || percent > 100)
        detail::fail(EINVAL, node_.native(), "set the brightness to " + std::to_string(percent),
                     "it runs from 0 to 100");
    detail::sysfs::write(folder_ / "brightness",
                         std::to_string(rescale_level(percent, 100, maximum_)), node_,
                         "set the brightness");
}

} // namespace pixelwire
