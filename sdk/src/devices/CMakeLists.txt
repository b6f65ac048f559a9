# SPDX-License-Identifier: MIT
find_package(PkgConfig REQUIRED)
pkg_check_modules(PIXELWIRE_DRM REQUIRED IMPORTED_TARGET libdrm>=2.4.114)

add_library(pixelwire-devices OBJECT
    backlight.cpp buffer_ring.cpp capture.cpp capture_settings.cpp device_monitor.cpp discovery.cpp
    display.cpp failure.cpp framebuffer.cpp keys.cpp kms_output.cpp matrix.cpp node.cpp
    scanout_buffer.cpp sysfs.cpp v4l2_format.cpp waiter.cpp)
# The files are small and the headers that they share are not, so they are compiled together.
set_target_properties(pixelwire-devices PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 POSITION_INDEPENDENT_CODE ON
    CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(pixelwire-devices PRIVATE ../../include)
target_link_libraries(pixelwire-devices PRIVATE Boost::headers PkgConfig::PIXELWIRE_DRM)

target_sources(pixelwire PRIVATE $<TARGET_OBJECTS:pixelwire-devices>)
target_link_libraries(pixelwire PRIVATE PkgConfig::PIXELWIRE_DRM)
