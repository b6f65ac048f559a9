/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ST7735_SCAN_H
#define ST7735_SCAN_H

#include <linux/types.h>

#include "plan.h"

/**
 * struct st7735_scan - how the chip refreshes its glass
 * @period_ns: time from one rising edge of TE to the next
 * @lines: line times in a period
 * @lead: line times from that edge until the top row of the frame is read
 */
struct st7735_scan {
	u32 period_ns;
	u32 lines;
	u32 lead;
};

u32 st7735_scan_delay(const struct st7735_scan *scan, u32 phase_ns, struct st7735_plan *plan,
		      unsigned int depth, const struct st7735_cost *cost);

#endif
