# SPDX-License-Identifier: MIT
pixelwire_add_fuzzer(fuzz-pictures SOURCES pictures.cpp LIBRARIES pixelwire)
pixelwire_add_fuzzer(fuzz-text SOURCES text.cpp LIBRARIES pixelwire)
pixelwire_add_fuzzer(fuzz-drawing SOURCES drawing.cpp LIBRARIES pixelwire)
