// SPDX-License-Identifier: MIT
#pragma once

#include "picture.hpp"

#include <map>
#include <string>
#include <vector>

namespace lab {

/// Sends a command to a model, as `ask({"panel", "stats"})`. The model has by then seen all that
/// happened on the wires. Throws std::runtime_error if it refuses.
std::string ask(const std::vector<std::string>& words);

/// The same, for an answer in lines of "name number".
std::map<std::string, double> ask_figures(const std::vector<std::string>& words);

/// What a display emits now.
picture look_at(const std::string& model);

/// The breaches reported since the last call. Those taken no longer fail the run.
std::vector<std::string> take_breaches();

} // namespace lab
