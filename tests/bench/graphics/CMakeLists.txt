# SPDX-License-Identifier: MIT
find_package(GIF REQUIRED)
find_library(PIXELWIRE_SWSCALE_LIBRARY swscale REQUIRED)
pixelwire_add_benchmark(graphics-bench SOURCES graphics.cpp
  LIBRARIES pixelwire GIF::GIF ${PIXELWIRE_SWSCALE_LIBRARY})
