# SPDX-License-Identifier: MIT
pixelwire_add_test(robustness-tests SOURCES access_test.cpp lifetime_test.cpp subject.cpp)
