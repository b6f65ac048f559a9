// SPDX-License-Identifier: MIT
#pragma once

#include "scene.hpp"

#include <functional>

namespace st7735_test {

/// An animation on 160x128 pixels. Its frames are drawn in order, each over the one before.
struct workload {
    std::string name;
    std::function<void(image&, int frame)> draw;
};

/// A clock, sprites and a dashboard.
std::vector<workload> light_workloads();
/// Scattered noise of several densities, scrolling text and full motion.
std::vector<workload> heavy_workloads();

} // namespace st7735_test
