/* SPDX-License-Identifier: GPL-2.0-only */
/* The part of the compat layer that only providers of buses and lines need. */
#ifndef LABTAP_COMPAT_H
#define LABTAP_COMPAT_H

#include <linux/pwm.h>
#include <linux/spi/spi.h>

#include "compat/kernel.h"

/* probe: HAVE_GPIO_SET_RESULT linux/gpio/driver.h int\s+\(\*set\)\( */
#ifdef HAVE_GPIO_SET_RESULT
#define gpio_set_result_t int
#else
#define gpio_set_result_t void
#endif

/* probe: HAVE_SPI_GET_CHIPSELECT linux/spi/spi.h spi_get_chipselect */
#ifndef HAVE_SPI_GET_CHIPSELECT
static inline u8 spi_get_chipselect(const struct spi_device *spi, u8 index)
{
	return spi->chip_select;
}
#endif

/* probe: HAVE_SPI_ALLOC_HOST linux/spi/spi.h devm_spi_alloc_host */
#ifndef HAVE_SPI_ALLOC_HOST
#define devm_spi_alloc_host devm_spi_alloc_master
#endif

/* probe: HAVE_PWMCHIP_ALLOC linux/pwm.h devm_pwmchip_alloc */
#ifndef HAVE_PWMCHIP_ALLOC
#define pwmchip_parent(chip) ((chip)->dev)

static inline struct pwm_chip *devm_pwmchip_alloc(struct device *parent, unsigned int npwm,
						  size_t extra)
{
	struct pwm_chip *chip = devm_kzalloc(parent, sizeof(*chip) + extra, GFP_KERNEL);

	if (!chip)
		return ERR_PTR(-ENOMEM);

	chip->dev = parent;
	chip->npwm = npwm;
	return chip;
}
#endif

#endif
