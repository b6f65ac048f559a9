/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Pin control and PWM in the Broadcom binding, which Raspberry Pi's kernel keeps on the Pi 5. */
#define BCM_ALT0	4

#define BCM_SPI_PINS(node, numbers) \
	fragment@2 { \
		target = <&gpio>; \
		__overlay__ { \
			pixelwire_spi_pins: node { \
				brcm,pins = <numbers>; \
				brcm,function = <BCM_ALT0>; \
			}; \
		}; \
	};

/*
 * GPIO 12 is the one pin that is channel 0 on every model. The trees of Linux 6.1
 * give the PWM two cells, which would drop the polarity and light what should be dark.
 */
#define PWM		&pwm 0
#define PWM_FRAGMENTS \
	fragment@3 { \
		target = <&gpio>; \
		__overlay__ { \
			pixelwire_pwm_pins: pixelwire-pwm { \
				brcm,pins = <12>; \
				brcm,function = <BCM_ALT0>; \
			}; \
		}; \
	}; \
	fragment@4 { \
		target = <&pwm>; \
		__overlay__ { \
			#pwm-cells = <3>; \
			pinctrl-names = "default"; \
			pinctrl-0 = <&pixelwire_pwm_pins>; \
			status = "okay"; \
		}; \
	};
