// SPDX-License-Identifier: GPL-2.0-only
/*
 * SMI2021: when each isochronous packet crossed the bus
 *
 * The stream carries no counter or time stamp, and host controllers disagree
 * about urb->start_frame. But packets are exactly one microframe apart while
 * the queue is fed, and a transfer can neither begin before it is submitted
 * nor end after it completes. So count packets, within those two bounds.
 */

#include <linux/minmax.h>

#include "smi2021-clock.h"

/* A host controller starts an idle endpoint this long after a submission. */
#define SMI2021_MIN_LEAD_NS	1000000
#define SMI2021_MAX_LEAD_NS	10000000

/* The 500 ppm by which USB lets the bus clock be off */
#define SMI2021_DRIFT_NS	(SMI2021_MICROFRAME_NS / 2000)

/* A delay that lasts for a whole window is a hole in the stream, not latency. */
#define SMI2021_WINDOW		64
#define SMI2021_HOLE_NS		2000000

/**
 * smi2021_clock_advance() - place the next transfer in time
 * @clock: the clock
 * @packets: the transfer's length in microframes
 * @submitted: when it was submitted
 * @completed: when its completion handler ran
 *
 * Return: true if it follows the previous transfer without a hole.
 */
bool smi2021_clock_advance(struct smi2021_clock *clock, unsigned int packets,
			   s64 submitted, s64 completed)
{
	s64 length = (s64)packets * SMI2021_MICROFRAME_NS;
	s64 drift = (s64)packets * SMI2021_DRIFT_NS;
	s64 latest = completed - length;
	s64 start = clock->end;
	bool seamless = submitted + SMI2021_MIN_LEAD_NS <= start;
	s64 delay;

	if (!seamless) {
		start = submitted + SMI2021_MAX_LEAD_NS;
		clock->window = 0;
	}

	start = min(start + drift, latest);
	delay = latest - start;

	if (!clock->window || delay < clock->least_delay)
		clock->least_delay = delay;
	if (++clock->window == SMI2021_WINDOW) {
		clock->window = 0;
		if (clock->least_delay > SMI2021_HOLE_NS) {
			start += clock->least_delay;
			seamless = false;
		}
	}

	clock->start = start;
	clock->end = start + length;

	return seamless;
}
