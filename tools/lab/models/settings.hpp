// SPDX-License-Identifier: MIT
#pragma once

#include "harness.hpp"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace lab {

/// A model's node in the board's devicetree: its wiring and its straps.
///
/// A property that is malformed, or missing without a fallback, throws an error that names it.
class settings {
public:
    /// `properties` holds raw devicetree values: big-endian cells, or text and a NUL.
    settings(std::string name, std::map<std::string, std::string> properties);

    const std::string& name() const { return name_; }
    bool has(const std::string& property) const { return properties_.contains(property); }

    std::string text(const std::string& property,
                     const std::optional<std::string>& fallback = {}) const;
    std::uint32_t number(const std::string& property,
                         std::optional<std::uint32_t> fallback = {}) const;
    std::vector<std::uint32_t> numbers(const std::string& property) const;
    wire pin(const std::string& property) const;
    std::vector<wire> pins(const std::string& property) const;

private:
    const std::string& raw(const std::string& property) const;
    [[noreturn]] void refuse(const std::string& property, const std::string& fault) const;

    std::string name_;
    std::map<std::string, std::string> properties_;
};

} // namespace lab
