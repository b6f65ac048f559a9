# SPDX-License-Identifier: MIT
pixelwire_add_model(analyser-model analyser.cpp)
