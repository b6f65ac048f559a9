// SPDX-License-Identifier: MIT
#include "model.hpp"

#include <map>
#include <stdexcept>

namespace lab {
namespace {

std::map<std::string, model_factory>& factories()
{
    static std::map<std::string, model_factory> all;
    return all;
}

} // namespace

registration::registration(const char* kind, model_factory factory) noexcept
{
    factories().emplace(kind, factory);
}

std::unique_ptr<model> create_model(const settings& node, harness& wires)
{
    const auto kind = node.text("model");
    const auto found = factories().find(kind);
    if (found == factories().end()) {
        throw std::runtime_error(node.name() + ": there is no model called " + kind);
    }
    return found->second(node, wires);
}

} // namespace lab
