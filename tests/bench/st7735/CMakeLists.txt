# SPDX-License-Identifier: MIT
include(../../unit/st7735/logic.cmake)
pixelwire_add_benchmark(st7735-bench SOURCES bench.cpp workloads.cpp
  LIBRARIES st7735-logic st7735-rig)
set_target_properties(st7735-bench PROPERTIES UNITY_BUILD ON)
