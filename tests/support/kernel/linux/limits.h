/* SPDX-License-Identifier: MIT */
#pragma once

/* The C library needs the real header of this name. */
#include_next <linux/limits.h>

#define S64_MAX __INT64_MAX__
#define S64_MIN (-S64_MAX - 1)
