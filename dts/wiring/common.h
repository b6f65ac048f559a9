/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Lines that are plain GPIOs get no pin group: requesting a GPIO selects that
 * function, and a group would drive the line before its driver has chosen a
 * level, which can light a matrix.
 */
#define ACTIVE_HIGH		0
#define ACTIVE_LOW		1
#define OPEN_DRAIN		6
#define PWM_NORMAL		0
#define PWM_INVERTED		1

#ifndef SELECT
#define SELECT			0
#endif
#if SELECT == 0
#define IF_SELECT_0		__overlay__
#define IF_SELECT_1		__dormant__
#else
#define IF_SELECT_0		__dormant__
#define IF_SELECT_1		__overlay__
#endif
