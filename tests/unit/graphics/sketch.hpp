// SPDX-License-Identifier: MIT
#pragma once

#include <pixelwire/graphics.hpp>

#include <gtest/gtest.h>

#include <string>

/// A canvas's values as digits, with '.' for 0 and '/' between rows.
inline std::string sketch(const pixelwire::canvas& canvas)
{
    std::string text;
    for (int y = 0; y < canvas.height(); ++y) {
        text += y == 0 ? "" : "/";
        for (int x = 0; x < canvas.width(); ++x)
            text += ".123456789abcdef"[static_cast<unsigned>(canvas.view().value_at({x, y})) & 15];
    }
    return text;
}

/// The message of the Error that `call` throws.
template <class Error, class Call>
std::string complaint(const Call& call)
{
    try {
        static_cast<void>(call());
    } catch (const Error& error) {
        return error.what();
    }
    return "nothing was thrown";
}

inline constexpr pixelwire::pixel_value lit{1};
