# SPDX-License-Identifier: MIT
include(../../unit/st7735/logic.cmake)
pixelwire_add_fuzzer(st7735-flush-fuzzer SOURCES flush.cpp LIBRARIES st7735-logic)
