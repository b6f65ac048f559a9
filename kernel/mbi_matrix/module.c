// SPDX-License-Identifier: GPL-2.0-only
/*
 * LED matrices built from Macroblock constant-current drivers.
 */

#include <linux/kernel.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>

#include "board.h"

static struct platform_driver *const mbi_gpio_drivers[] = {
	&mbi_hanover_driver,
	&mbi_mbia043_driver,
};

static int __init mbi_matrix_init(void)
{
	int ret;

	ret = spi_register_driver(&mbi_enforma_driver);
	if (ret)
		return ret;

	ret = platform_register_drivers(mbi_gpio_drivers, ARRAY_SIZE(mbi_gpio_drivers));
	if (ret)
		spi_unregister_driver(&mbi_enforma_driver);

	return ret;
}
module_init(mbi_matrix_init);

static void __exit mbi_matrix_exit(void)
{
	platform_unregister_drivers(mbi_gpio_drivers, ARRAY_SIZE(mbi_gpio_drivers));
	spi_unregister_driver(&mbi_enforma_driver);
}
module_exit(mbi_matrix_exit);

MODULE_AUTHOR("The pixelwire authors");
MODULE_DESCRIPTION("Macroblock MBI5026, MBI5167 and MBIA043 LED matrices");
MODULE_LICENSE("GPL");
