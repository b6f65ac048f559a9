/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Raspberry Pi 3, 4, 5 and Zero 2 with the trees of Raspberry Pi's own kernel.
 *
 * A host says how the pins of its header, by their BCM numbers, are reached.
 * The files in wiring/ use these macros. Fragments 0 to 9 are the host's.
 */
#define HOST_COMPATIBLE	"brcm,bcm2835"
#define HOST_PARAMETERS	/* the boot loader knows __overrides__ */
#define HOST_SELECTS	2

#define PIN(bcm)	&gpio bcm

#define SPI_TARGET	target = <&spi0>
#define SPI_SETUP	status = "okay"
#define SPI_SETUP_NO_MISO	SPI_SETUP; pinctrl-0 = <&pixelwire_spi_pins &spi0_cs_pins>

/* Frees the chosen chip select from spidev. */
#define SPI_FRAGMENTS \
	fragment@0 { target = <&spidev0>; IF_SELECT_0 { status = "disabled"; }; }; \
	fragment@1 { target = <&spidev1>; IF_SELECT_1 { status = "disabled"; }; };
#define SPI_FRAGMENTS_NO_MISO	SPI_FRAGMENTS BCM_SPI_PINS(pixelwire-spi-no-miso, 10 11)
#define SPI_SELECT_PARAMETER	, <0>, "!0=1"

#include "bcm.inc"
