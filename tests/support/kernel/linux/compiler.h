/* SPDX-License-Identifier: MIT */
#pragma once

/* The C library defines __always_inline. */
#include <sys/cdefs.h>
