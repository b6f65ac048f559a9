# SPDX-License-Identifier: MIT
pixelwire_add_test(device-unit-tests SOURCES keys.cpp waits.cpp LIBRARIES pixelwire::pixelwire)
set_target_properties(device-unit-tests PROPERTIES UNITY_BUILD ON)
