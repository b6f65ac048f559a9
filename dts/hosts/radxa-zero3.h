/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Radxa ZERO 3W and 3E (Rockchip RK3566), with a tree that has symbols, as in
 * Armbian. A device plugs into the same header positions as on a Raspberry Pi.
 */
#define HOST_COMPATIBLE	"rockchip,rk3566"
#define HOST_SELECTS	1

#define PIN(bcm)	PIN_AT(bcm)
#define PIN_AT(bcm)	PIN_##bcm
#define PIN_5		&gpio3 11	/* header pin 29 */
#define PIN_6		&gpio3 12	/* 31 */
#define PIN_9		&gpio4 21	/* 21 */
#define PIN_12		&gpio3 18	/* 32 */
#define PIN_13		&gpio3 19	/* 33 */
#define PIN_16		&gpio3 7	/* 36 */
#define PIN_17		&gpio3 1	/* 11 */
#define PIN_18		&gpio3 3	/* 12 */
#define PIN_19		&gpio3 4	/* 35 */
#define PIN_20		&gpio3 6	/* 38 */
#define PIN_21		&gpio3 5	/* 40 */
#define PIN_22		&gpio3 8	/* 15 */
#define PIN_23		&gpio3 9	/* 16 */
#define PIN_24		&gpio3 10	/* 18 */
#define PIN_25		&gpio3 17	/* 22 */
#define PIN_27		&gpio3 2	/* 13 */

#define SPI_TARGET		target = <&spi3>
#define SPI_SETUP		status = "okay"; pinctrl-0 = <&spi3m1_cs0 &spi3m1_pins>
#define SPI_SETUP_NO_MISO	status = "okay"; pinctrl-0 = <&spi3m1_cs0 &pixelwire_spi_pins>

#define SPI_FRAGMENTS
#define SPI_FRAGMENTS_NO_MISO \
	fragment@0 { \
		target = <&pinctrl>; \
		__overlay__ { \
			pixelwire { \
				pixelwire_spi_pins: spi-no-miso-pins { \
					rockchip,pins = <4 18 2 &pcfg_pull_none>, \
							<4 19 2 &pcfg_pull_none>; \
				}; \
			}; \
		}; \
	};

/* Header pin 7, since pin 32 has no PWM here. */
#define PWM		&pwm14 0
#define PWM_FRAGMENTS	fragment@3 { target = <&pwm14>; __overlay__ { status = "okay"; }; };
