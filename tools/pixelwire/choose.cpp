// SPDX-License-Identifier: MIT
#include "choose.hpp"

#include <pixelwire/device_monitor.hpp>

#include <algorithm>

namespace pixelwire::cli {
namespace {

std::vector<device_info> devices_called(const std::vector<device_kind>& kinds,
                                        const std::string& name)
{
    std::vector<device_info> found;
    for (const device_kind kind : kinds) {
        try {
            found.push_back(find_device(kind, name));
        } catch (const device_error&) { // it may be of another kind
        }
    }
    return found;
}

/// Returns when a device of one of the kinds is ready, or the time is up.
void wait_for_any(const std::vector<device_kind>& kinds, const std::string& name, seconds patience)
{
    const auto start = std::chrono::steady_clock::now();
    device_monitor monitor;
    while (std::chrono::steady_clock::now() - start < patience) {
        for (const device_kind kind : kinds) {
            try {
                const seconds turn = kinds.size() == 1 ? patience : seconds(0.2);
                monitor.wait(kind, name, std::chrono::ceil<std::chrono::milliseconds>(turn));
                return;
            } catch (const device_error& error) {
                if (error.code() != std::errc::timed_out)
                    throw;
            }
        }
    }
}

device_info choose_among(std::vector<device_kind> kinds, const device_options& options)
{
    std::string name = options.name;
    if (const auto word =
            std::ranges::find(kinds, name, [](device_kind kind) { return to_string(kind); });
        word != kinds.end()) {
        kinds = {*word};
        name.clear();
    }
    if (options.wait > seconds::zero())
        wait_for_any(kinds, name, options.wait);

    const auto found = devices_called(kinds, name);
    if (!found.empty())
        return *std::ranges::max_element(found, {}, is_own);
    if (kinds.size() == 1)
        return find_device(kinds.front(), name); // Throws, with the likely reason.

    std::string present;
    for (const device_kind kind : kinds)
        for (const device_info& device : list_devices(kind))
            present.append(present.empty() ? "" : ", ").append(device.name);
    throw failure(
        exit_code::no_device,
        "there is no display or matrix" + (name.empty() ? "" : " called \"" + name + "\"") + "; " +
            (present.empty() ? "pixelwire doctor says why, and --output FILE.png draws without one"
                             : "these are present: " + present));
}

} // namespace

bool is_own(const device_info& device)
{
    return std::ranges::find(module_names, device.driver) != module_names.end();
}

device_info choose_screen(const device_options& options, device_kind preferred)
{
    return choose_among(
        {preferred, preferred == device_kind::display ? device_kind::matrix : device_kind::display},
        options);
}

device_info choose_capture(const device_options& options)
{
    return choose_among({device_kind::capture}, options);
}

} // namespace pixelwire::cli
