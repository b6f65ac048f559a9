# SPDX-License-Identifier: MIT
include(../../unit/smi2021/logic.cmake)
pixelwire_add_fuzzer(smi2021-stream-fuzzer SOURCES stream.cpp LIBRARIES smi2021-logic)
