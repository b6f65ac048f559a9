// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/export.hpp>

#include <memory>
#include <string>
#include <system_error>

namespace pixelwire {

/// What every device function throws. what() reads
///
///     /dev/video0: cannot open: Permission denied; join the video group with ...
///
/// code() compares with std::errc: `no_such_device` if the device is absent or was unplugged,
/// `permission_denied`, `device_or_resource_busy`, `timed_out`, `invalid_argument` for a name or
/// value that the device does not offer, and `not_supported`.
class PIXELWIRE_API device_error : public std::system_error {
public:
    device_error(std::error_code code, std::string device, std::string operation, std::string cure);

    [[nodiscard]] const char* what() const noexcept override;

    /// The device's node, or the name that was asked for.
    [[nodiscard]] const std::string& device() const noexcept;
    /// What was tried, such as "open" or "start capturing".
    [[nodiscard]] const std::string& operation() const noexcept;
    /// What is likely to help. It may be empty.
    [[nodiscard]] const std::string& cure() const noexcept;

private:
    struct texts;
    std::shared_ptr<const texts> texts_;
};

} // namespace pixelwire
