# SPDX-License-Identifier: MIT
pixelwire_add_test(tap-tests SOURCES tap_test.cpp)
