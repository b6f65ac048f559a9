# SPDX-License-Identifier: MIT
include(logic.cmake)
pixelwire_add_test(st7735-unit-test
  SOURCES logic_test.cpp model_test.cpp ../../system/st7735/scene.cpp
  LIBRARIES st7735-logic lab-model-st7735)
set_target_properties(st7735-unit-test PROPERTIES UNITY_BUILD ON)
