/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Raspberry Pi 3, 4 and Zero 2 with mainline's trees, as in Debian. They have no spidev nodes. */
#define HOST_COMPATIBLE	"brcm,bcm2835"
#define HOST_PARAMETERS
#define HOST_SELECTS	2

#define PIN(bcm)	&gpio bcm

#define SPI_TARGET	target = <&spi>
#define SPI_SETUP \
	status = "okay"; \
	pinctrl-names = "default"; \
	pinctrl-0 = <&pixelwire_spi_pins>; \
	cs-gpios = <PIN(8) ACTIVE_LOW>, <PIN(7) ACTIVE_LOW>
#define SPI_SETUP_NO_MISO	SPI_SETUP

#define SPI_FRAGMENTS		BCM_SPI_PINS(pixelwire-spi, 9 10 11)
#define SPI_FRAGMENTS_NO_MISO	BCM_SPI_PINS(pixelwire-spi-no-miso, 10 11)
#define SPI_SELECT_PARAMETER

#include "bcm.inc"
