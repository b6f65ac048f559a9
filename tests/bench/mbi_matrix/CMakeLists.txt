# SPDX-License-Identifier: MIT
pixelwire_add_benchmark(matrix-bench SOURCES bench.cpp ../../system/mbi_matrix/rig.cpp)
