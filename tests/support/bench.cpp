// SPDX-License-Identifier: MIT
#include "bench.hpp"

#include <iomanip>
#include <iostream>

namespace bench {

void report(const figure& measured)
{
    const auto field = [](const char* name, const std::optional<double>& value) {
        if (value) {
            std::cout << ", " << std::quoted(name) << ": " << std::setprecision(9) << *value;
        }
    };
    std::cout << "bench: {\"name\": " << std::quoted(measured.name)
              << ", \"unit\": " << std::quoted(measured.unit)
              << ", \"peer\": " << std::quoted(measured.peer);
    field("value", measured.value);
    field("peer_value", measured.peer_value);
    field("at_most", measured.at_most);
    field("at_least", measured.at_least);
    std::cout << '}' << std::endl;
}

} // namespace bench
