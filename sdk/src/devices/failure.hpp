// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/device_error.hpp>

#include <string>
#include <string_view>

namespace pixelwire::detail {

/// The one place where an errno becomes a device_error. With no `cure`, the errno's usual one is
/// given.
[[noreturn]] void fail(int error, std::string_view device, std::string_view operation,
                       std::string_view cure = {});

/// "a, b, c", for a cure that lists what could have been asked for.
template <typename Range, typename Name>
std::string list_of(const Range& items, Name name)
{
    std::string text;
    for (const auto& item : items)
        text.append(text.empty() ? "" : ", ").append(name(item));
    return text.empty() ? "none" : text;
}

} // namespace pixelwire::detail
