/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SMI2021_CLOCK_H
#define SMI2021_CLOCK_H

#include <linux/types.h>

#define SMI2021_MICROFRAME_NS	125000

/**
 * struct smi2021_clock - the bus's microframe clock on the system's time scale
 * @start: when the latest transfer began on the bus, in ns
 * @end: when it ended
 * @least_delay: the shortest completion delay in the current window
 * @window: transfers seen in that window
 *
 * All zero is the state before the first transfer.
 */
struct smi2021_clock {
	s64 start;
	s64 end;
	s64 least_delay;
	unsigned int window;
};

bool smi2021_clock_advance(struct smi2021_clock *clock, unsigned int packets,
			   s64 submitted, s64 completed);

#endif
