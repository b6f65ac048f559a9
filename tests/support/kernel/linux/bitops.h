/* SPDX-License-Identifier: MIT */
#pragma once

#define __ffs(word) __builtin_ctzl(word)
#define fls(word) ((word) ? 32 - __builtin_clz(word) : 0)
