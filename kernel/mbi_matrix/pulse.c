// SPDX-License-Identifier: GPL-2.0-only
/*
 * Timing for scanned boards.
 *
 * A thread turns the light on, but a timer interrupt turns it off. However
 * late the thread runs, and whatever becomes of the bus, a row gets its own
 * time and no more: a delay only lengthens the dark between two rows.
 */

#include <linux/device.h>
#include <linux/gpio/consumer.h>
#include <linux/irqflags.h>
#include <linux/minmax.h>
#include <linux/panic_notifier.h>
#include <linux/sched.h>

#include "board.h"
#include "compat/kernel.h"
#include "pulse.h"

/* A pulse shorter than this is not worth an interrupt, or as exact with one. */
#define MBI_PULSE_SPIN_NS	10000

static void mbi_pulse_set_gates(struct mbi_pulse *pulse, int value)
{
	unsigned int i;

	for (i = 0; i < pulse->num_gates; i++)
		gpiod_set_value(pulse->gates[i], value);
}

static void mbi_pulse_end(struct mbi_pulse *pulse)
{
	s64 excess = ktime_sub(ktime_get(), pulse->began) - pulse->width_ns + *pulse->excess_ns;

	mbi_pulse_set_gates(pulse, 0);
	pulse->num_gates = 0;
	pulse->dark_since = ktime_get();
	*pulse->excess_ns = clamp_t(s64, excess, 0, pulse->width_ns);
	complete(&pulse->ended);
}

static enum hrtimer_restart mbi_pulse_expired(struct hrtimer *timer)
{
	mbi_pulse_end(container_of(timer, struct mbi_pulse, timer));

	return HRTIMER_NORESTART;
}

/**
 * mbi_pulse_begin() - make some lines active for a given time
 * @pulse: a pulse that is not under way
 * @gates: lines that do not sleep
 * @num_gates: how many there are
 * @width_ns: the time
 * @excess_ns: a record, at first 0, that the caller keeps for each place in its
 *	scan. What a pulse overruns is taken off the next ones in the same place,
 *	so interrupt latency does not show in any row's average.
 *
 * The caller may work while the light is on, and must then call mbi_pulse_wait().
 */
void mbi_pulse_begin(struct mbi_pulse *pulse, struct gpio_desc **gates, unsigned int num_gates,
		     u32 width_ns, s32 *excess_ns)
{
	u32 ns = width_ns - min_t(u32, *excess_ns, width_ns / 2);
	unsigned long flags;

	pulse->gates = gates;
	pulse->num_gates = num_gates;
	pulse->width_ns = width_ns;
	pulse->excess_ns = excess_ns;

	/* Nothing may come between the light and the means to end it. */
	local_irq_save(flags);
	pulse->began = ktime_get();
	mbi_pulse_set_gates(pulse, 1);
	if (width_ns < MBI_PULSE_SPIN_NS) {
		mbi_spin_until(pulse->began, ns);
		mbi_pulse_end(pulse);
	} else {
		hrtimer_start(&pulse->timer, ktime_add_ns(pulse->began, ns),
			      HRTIMER_MODE_ABS_PINNED_HARD);
	}
	local_irq_restore(flags);
}

void mbi_pulse_wait(struct mbi_pulse *pulse)
{
	wait_for_completion_state(&pulse->ended, TASK_IDLE);
}

static int mbi_pulse_panic(struct notifier_block *block, unsigned long event, void *unused)
{
	mbi_pulse_set_gates(container_of(block, struct mbi_pulse, on_panic), 0);

	return NOTIFY_DONE;
}

static void mbi_pulse_release(void *data)
{
	struct mbi_pulse *pulse = data;

	atomic_notifier_chain_unregister(&panic_notifier_list, &pulse->on_panic);
	hrtimer_cancel(&pulse->timer);
}

int devm_mbi_pulse_init(struct device *dev, struct mbi_pulse *pulse)
{
	if (hrtimer_resolution > NSEC_PER_USEC)
		return dev_err_probe(dev, -ENODEV, "scanning rows needs high-resolution timers\n");

	init_completion(&pulse->ended);
	hrtimer_setup(&pulse->timer, mbi_pulse_expired, CLOCK_MONOTONIC,
		      HRTIMER_MODE_ABS_PINNED_HARD);
	pulse->on_panic.notifier_call = mbi_pulse_panic;
	atomic_notifier_chain_register(&panic_notifier_list, &pulse->on_panic);

	return devm_add_action_or_reset(dev, mbi_pulse_release, pulse);
}

/**
 * devm_mbi_get_scan_gpios() - get output lines that are fast enough for a scan
 * @dev: the device being probed
 * @name: the property, without "-gpios"
 * @fewest: the least number of lines, 0 if the property is optional
 * @most: the greatest
 *
 * Return: the lines, all inactive; NULL if there are none and none is needed;
 * or an error pointer after logging the reason.
 */
struct gpio_descs *devm_mbi_get_scan_gpios(struct device *dev, const char *name,
					   unsigned int fewest, unsigned int most)
{
	struct gpio_descs *lines = devm_gpiod_get_array_optional(dev, name, GPIOD_OUT_LOW);
	unsigned int i, count;

	if (IS_ERR(lines))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(lines), "cannot get %s-gpios\n", name));

	count = lines ? lines->ndescs : 0;
	if (count < fewest || count > most) {
		dev_err(dev, "%s-gpios has %u lines, and needs %s %u\n", name, count,
			count < fewest ? "at least" : "at most", count < fewest ? fewest : most);
		return ERR_PTR(-EINVAL);
	}

	for (i = 0; i < count; i++) {
		if (gpiod_cansleep(lines->desc[i])) {
			dev_err(dev, "%s-gpios may sleep, so cannot keep time in a row scan; use the SoC's own lines\n",
				name);
			return ERR_PTR(-EINVAL);
		}
	}

	return lines;
}
