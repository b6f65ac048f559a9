# SPDX-License-Identifier: MIT
pixelwire_add_kernel_logic(matrix-logic mbi_matrix/picture.c)
pixelwire_add_test(matrix-unit-tests SOURCES model_test.cpp picture_test.cpp
                   LIBRARIES matrix-logic model-mbi-matrix)
set_target_properties(matrix-unit-tests PROPERTIES UNITY_BUILD ON)
