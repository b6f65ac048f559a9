/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LABTAP_H
#define LABTAP_H

#include <linux/debugfs.h>
#include <linux/ktime.h>
#include <linux/platform_device.h>

#include "labtap_abi.h"

extern struct platform_driver labtap_gpio_driver;
extern struct platform_driver labtap_pwm_driver;
extern struct platform_driver labtap_spi_driver;

/* The data of an event, in two pieces so that neither needs a copy. */
struct labtap_data {
	const void *head;
	size_t head_size;
	const void *tail;
	size_t tail_size;
};

ktime_t labtap_emit(struct device *dev, enum labtap_event_type type, u32 index,
		    u16 value, const struct labtap_data *data);
int labtap_ask(struct device *dev, enum labtap_event_type type, u32 index,
	       const struct labtap_data *data, void *answer, size_t size);
void labtap_wait_for_room(void);
void labtap_wait_until(ktime_t end);
struct dentry *labtap_debugfs(struct device *dev);

int labtap_gpio_drive(u32 controller, u32 index, const struct labtap_wave *wave);

#endif
