# SPDX-License-Identifier: MIT
pixelwire_add_test(graphics-tests SOURCES drawing.cpp text.cpp video.cpp LIBRARIES pixelwire)
set_target_properties(graphics-tests PROPERTIES UNITY_BUILD ON)
