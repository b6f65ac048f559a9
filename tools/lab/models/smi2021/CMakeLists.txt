# SPDX-License-Identifier: MIT
pixelwire_add_model(model-smi2021 bridge.cpp decoder.cpp device.cpp grabber.cpp media.cpp
                    outflow.cpp raster.cpp test_card.cpp usbip.cpp)
set_target_properties(model-smi2021 PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
