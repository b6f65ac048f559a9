// SPDX-License-Identifier: MIT
#include "settings.hpp"

#include <stdexcept>
#include <utility>

namespace lab {

settings::settings(std::string name, std::map<std::string, std::string> properties)
    : name_(std::move(name)), properties_(std::move(properties))
{
}

std::string settings::text(const std::string& property,
                           const std::optional<std::string>& fallback) const
{
    if (fallback && !has(property)) {
        return *fallback;
    }
    const auto& value = raw(property);
    return value.substr(0, value.find('\0'));
}

std::uint32_t settings::number(const std::string& property,
                               std::optional<std::uint32_t> fallback) const
{
    if (fallback && !has(property)) {
        return *fallback;
    }
    const auto cells = numbers(property);
    if (cells.size() != 1) {
        refuse(property, "must be one number");
    }
    return cells.front();
}

std::vector<std::uint32_t> settings::numbers(const std::string& property) const
{
    const auto& value = raw(property);
    if (value.size() % 4 != 0) {
        refuse(property, "must be a list of cells");
    }
    std::vector<std::uint32_t> cells(value.size() / 4);
    for (std::size_t i = 0; i < value.size(); ++i) {
        cells[i / 4] = cells[i / 4] << 8U | static_cast<std::uint8_t>(value[i]);
    }
    return cells;
}

wire settings::pin(const std::string& property) const
{
    const auto all = pins(property);
    if (all.size() != 1) {
        refuse(property, "must be one <&controller index> pair");
    }
    return all.front();
}

std::vector<wire> settings::pins(const std::string& property) const
{
    const auto cells = numbers(property);
    if (cells.size() % 2 != 0) {
        refuse(property, "must be <&controller index> pairs");
    }
    std::vector<wire> all;
    for (std::size_t i = 0; i < cells.size(); i += 2) {
        all.push_back({cells[i], cells[i + 1]});
    }
    return all;
}

const std::string& settings::raw(const std::string& property) const
{
    const auto found = properties_.find(property);
    if (found == properties_.end()) {
        refuse(property, "is missing");
    }
    return found->second;
}

void settings::refuse(const std::string& property, const std::string& fault) const
{
    throw std::runtime_error(name_ + ": property " + property + ' ' + fault);
}

} // namespace lab
