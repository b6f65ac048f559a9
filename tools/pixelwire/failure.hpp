// SPDX-License-Identifier: MIT
#pragma once

#include <stdexcept>
#include <string>

namespace pixelwire::cli {

enum class exit_code {
    success = 0,
    failure = 1,
    usage = 2,
    no_device = 3,
    not_permitted = 4,
    busy = 5,
    bad_input = 6,
    timed_out = 7,
};

/// An error that the tool itself finds, with the status to exit with.
class failure : public std::runtime_error {
public:
    failure(exit_code code, const std::string& message) : std::runtime_error(message), code_(code)
    {
    }

    [[nodiscard]] exit_code code() const noexcept { return code_; }

private:
    exit_code code_;
};

} // namespace pixelwire::cli
