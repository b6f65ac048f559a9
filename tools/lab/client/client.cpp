// SPDX-License-Identifier: MIT
#include "client.hpp"

#include "protocol.hpp"

#include <sstream>
#include <stdexcept>

namespace lab {
namespace {

std::vector<std::string> split_lines(const std::string& text)
{
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);) {
        lines.push_back(line);
    }
    return lines;
}

} // namespace

std::string ask(const std::vector<std::string>& words)
{
    const auto daemon = protocol::connect();
    protocol::send_request(daemon, words);
    auto answer = protocol::receive_reply(daemon);
    if (!answer.accepted) {
        throw std::runtime_error(answer.text);
    }
    return std::move(answer.text);
}

std::map<std::string, double> ask_figures(const std::vector<std::string>& words)
{
    std::map<std::string, double> figures;
    for (const auto& line : split_lines(ask(words))) {
        std::istringstream fields(line);
        std::string name;
        if (double value = 0; fields >> name >> value) {
            figures[name] = value;
        }
    }
    return figures;
}

picture look_at(const std::string& model)
{
    return from_ppm(ask({model, "picture"}));
}

std::vector<std::string> take_breaches()
{
    return split_lines(ask({"lab", "take-breaches"}));
}

} // namespace lab
