// SPDX-License-Identifier: MIT
// The driver's parsers, for C++.
#pragma once

extern "C" {
#include <smi2021/smi2021-clock.h>
#include <smi2021/smi2021-demux.h>
}
