# SPDX-License-Identifier: MIT
pixelwire_add_model(lab-model-st7735 chip.cpp glass.cpp panel.cpp streams.cpp)
set_target_properties(lab-model-st7735 PROPERTIES UNITY_BUILD ON)
