# SPDX-License-Identifier: MIT
include(logic.cmake)
pixelwire_add_test(smi2021-unit-tests SOURCES frames.cpp model.cpp samples.cpp
                   LIBRARIES smi2021-logic model-smi2021)
target_include_directories(smi2021-unit-tests PRIVATE ${PROJECT_SOURCE_DIR}/tools/lab/models)
set_target_properties(smi2021-unit-tests PROPERTIES UNITY_BUILD ON)
