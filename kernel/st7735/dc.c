// SPDX-License-Identifier: GPL-2.0-only
/*
 * The D/C line, which panels on one bus may share.
 *
 * gpiolib hands out a line twice on request but does not count its users, so
 * the first panel to go would take the line from the others. The count is here.
 */

#include <linux/gpio/consumer.h>
#include <linux/list.h>
#include <linux/slab.h>

#include "st7735.h"

struct st7735_dc {
	struct list_head node;
	struct gpio_desc *line;
	struct spi_controller *bus;
	unsigned int users;
};

static LIST_HEAD(st7735_dc_lines);
static DEFINE_MUTEX(st7735_dc_lock);

static struct st7735_dc *st7735_dc_share(struct spi_device *spi)
{
	struct gpio_desc *line;
	struct st7735_dc *dc;

	line = gpiod_get(&spi->dev, "dc", GPIOD_ASIS | GPIOD_FLAGS_BIT_NONEXCLUSIVE);
	if (IS_ERR(line))
		return ERR_CAST(line);

	/* Only the lock of a common bus keeps two panels from moving the line at once. */
	list_for_each_entry(dc, &st7735_dc_lines, node) {
		if (dc->line == line && dc->bus == spi->controller) {
			dc->users++;
			return dc;
		}
	}

	return ERR_PTR(-EBUSY);
}

static struct st7735_dc *st7735_dc_claim(struct spi_device *spi)
{
	struct gpio_desc *line;
	struct st7735_dc *dc;

	line = gpiod_get(&spi->dev, "dc", GPIOD_OUT_LOW);
	if (line == ERR_PTR(-EBUSY))
		return st7735_dc_share(spi);
	if (IS_ERR(line))
		return ERR_CAST(line);

	dc = kmalloc(sizeof(*dc), GFP_KERNEL);
	if (!dc) {
		gpiod_put(line);
		return ERR_PTR(-ENOMEM);
	}

	dc->line = line;
	dc->bus = spi->controller;
	dc->users = 1;
	list_add(&dc->node, &st7735_dc_lines);
	return dc;
}

static void st7735_dc_put(void *data)
{
	struct st7735_dc *dc = data;

	mutex_lock(&st7735_dc_lock);
	if (!--dc->users) {
		list_del(&dc->node);
		gpiod_put(dc->line);
		kfree(dc);
	}
	mutex_unlock(&st7735_dc_lock);
}

struct gpio_desc *devm_st7735_dc_get(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	struct st7735_dc *dc;
	int ret;

	mutex_lock(&st7735_dc_lock);
	dc = st7735_dc_claim(spi);
	mutex_unlock(&st7735_dc_lock);
	if (IS_ERR(dc))
		return ERR_PTR(dev_err_probe(dev, PTR_ERR(dc), "cannot get dc-gpios\n"));

	ret = devm_add_action_or_reset(dev, st7735_dc_put, dc);
	if (ret)
		return ERR_PTR(ret);

	return dc->line;
}
