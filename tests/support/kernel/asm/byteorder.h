/* SPDX-License-Identifier: MIT */
#pragma once

#include_next <asm/byteorder.h>

#define cpu_to_be64 __cpu_to_be64
#define cpu_to_le64 __cpu_to_le64
#define le64_to_cpu __le64_to_cpu
