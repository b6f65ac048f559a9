/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Raspberry Pi 5 with mainline's tree. That has the header's GPIOs but neither
 * its SPI controllers nor its PWM, so the bus is bit-banged on the usual pins.
 */
#define HOST_COMPATIBLE	"brcm,bcm2712"
#define HOST_PARAMETERS
#define HOST_SELECTS	2

#define PIN(bcm)	&rp1_gpio bcm

#define SPI_TARGET	target-path = "/spi"
#define SPI_SETUP_NO_MISO \
	compatible = "spi-gpio"; \
	sck-gpios = <PIN(11) ACTIVE_HIGH>; \
	mosi-gpios = <PIN(10) ACTIVE_HIGH>; \
	cs-gpios = <PIN(8) ACTIVE_LOW>, <PIN(7) ACTIVE_LOW>; \
	num-chipselects = <2>
#define SPI_SETUP	SPI_SETUP_NO_MISO; miso-gpios = <PIN(9) ACTIVE_HIGH>

#define SPI_FRAGMENTS	fragment@0 { target-path = "/"; __overlay__ { spi { }; }; };
#define SPI_FRAGMENTS_NO_MISO	SPI_FRAGMENTS
#define SPI_SELECT_PARAMETER
