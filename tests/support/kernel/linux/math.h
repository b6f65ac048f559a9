/* SPDX-License-Identifier: MIT */
#pragma once

#define DIV_ROUND_UP(n, d) (((n) + (d) - 1) / (d))
