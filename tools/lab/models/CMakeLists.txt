# SPDX-License-Identifier: MIT
add_library(lab-model STATIC model.cpp picture.cpp settings.cpp)
target_include_directories(lab-model PUBLIC .)

# An object library, so that a model's registration is linked although nothing names it.
function(pixelwire_add_model target)
  add_library(${target} OBJECT ${ARGN})
  target_link_libraries(${target} PUBLIC lab-model)
  set_property(GLOBAL APPEND PROPERTY PIXELWIRE_MODELS ${target})
endfunction()

pixelwire_add_subdirectories(.)
