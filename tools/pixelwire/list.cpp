// SPDX-License-Identifier: MIT
#include "commands.hpp"

#include <pixelwire/discovery.hpp>

#include <algorithm>
#include <array>
#include <iostream>

namespace pixelwire::cli {
namespace {

/// Bytes outside ASCII are read as Latin-1, since nothing makes a device name itself in UTF-8.
std::string json_string(std::string_view text)
{
    constexpr std::string_view digits = "0123456789abcdef";
    std::string quoted = "\"";
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        if (byte < 0x20 || byte > 0x7e)
            quoted.append("\\u00").append({digits[byte >> 4U], digits[byte & 15U]});
        else
            quoted.append(c == '"' || c == '\\' ? "\\" : "").push_back(c);
    }
    return quoted + '"';
}

void print_json(const std::vector<device_info>& devices)
{
    const char* separator = "\n";
    std::cout << '[';
    for (const device_info& device : devices)
        std::cout << std::exchange(separator, ",\n")
                  << "  {\"kind\": " << json_string(to_string(device.kind))
                  << ", \"name\": " << json_string(device.name)
                  << ", \"path\": " << json_string(device.path.native())
                  << ", \"driver\": " << json_string(device.driver)
                  << ", \"description\": " << json_string(device.description)
                  << ", \"width\": " << device.size.width << ", \"height\": " << device.size.height
                  << '}';
    std::cout << (devices.empty() ? "]\n" : "\n]\n");
}

void print_table(const std::vector<device_info>& devices)
{
    using row = std::array<std::string, 5>;
    std::vector<row> rows{{"KIND", "NAME", "PATH", "SIZE", "DESCRIPTION"}};
    for (const device_info& device : devices)
        rows.push_back({std::string(to_string(device.kind)), device.name, device.path,
                        device.size.empty() ? "-"
                                            : std::to_string(device.size.width) + "x" +
                                                  std::to_string(device.size.height),
                        device.description});
    std::array<std::size_t, 4> widths{};
    for (const row& cells : rows)
        for (std::size_t i = 0; i < widths.size(); ++i)
            widths[i] = std::max(widths[i], cells[i].size() + 2);
    for (const row& cells : rows) {
        for (std::size_t i = 0; i < widths.size(); ++i)
            std::cout << cells[i] << std::string(widths[i] - cells[i].size(), ' ');
        std::cout << cells.back() << '\n';
    }
}

} // namespace

void run(const list_command& command)
{
    const auto devices = list_devices();
    if (command.json)
        print_json(devices);
    else if (devices.empty())
        std::cerr << "No displays, grabbers or matrices were found; pixelwire doctor says why.\n";
    else
        print_table(devices);
}

} // namespace pixelwire::cli
