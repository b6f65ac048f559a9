# SPDX-License-Identifier: MIT
# The unit tests again, because the compiler's and libyuv's SIMD code is other code on arm64.
pixelwire_add_test(graphics-tests
  SOURCES ../../unit/graphics/drawing.cpp ../../unit/graphics/video.cpp LIBRARIES pixelwire)
set_target_properties(graphics-tests PROPERTIES UNITY_BUILD ON)
target_compile_options(graphics-tests PRIVATE -O0)
