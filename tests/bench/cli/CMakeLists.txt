# SPDX-License-Identifier: MIT
add_library(count-allocations MODULE count_allocations.cpp)
pixelwire_add_benchmark(view-bench SOURCES view.cpp LIBRARIES pixelwire::pixelwire)
target_compile_definitions(view-bench PRIVATE COUNTER="$<TARGET_FILE_NAME:count-allocations>")
add_dependencies(view-bench count-allocations pixelwire-cli)
