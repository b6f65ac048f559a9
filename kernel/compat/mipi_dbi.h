/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The bus layer of drm_mipi_dbi, or a stand-in for its 4-line SPI part.
 *
 * The stand-in serves kernels built without the layer, such as Debian's, and
 * those whose layer is too old to take pixels as plain bytes. The oldest of
 * them also move D/C without locking the bus. It serves kernels with GPIO_SHARED
 * too, where the layer would hold a shared D/C line high against its other users.
 */
#ifndef PIXELWIRE_COMPAT_MIPI_DBI_H
#define PIXELWIRE_COMPAT_MIPI_DBI_H

#include <linux/kconfig.h>

/* probe: HAVE_MIPI_DBI_WRITE_BPW drm/drm_mipi_dbi.h \bwrite_memory_bpw; */
#if IS_ENABLED(CONFIG_DRM_MIPI_DBI) && defined(HAVE_MIPI_DBI_WRITE_BPW) && \
	!IS_ENABLED(CONFIG_GPIO_SHARED)

#include <drm/drm_mipi_dbi.h>

#else

#define COMPAT_MIPI_DBI

#include <linux/types.h>

struct gpio_desc;
struct spi_device;

struct mipi_dbi {
	struct spi_device *spi;
	struct gpio_desc *dc;
	struct gpio_desc *reset;
	const u8 *read_commands;
	unsigned int write_memory_bpw;
	u8 *opcode;
	u8 *reply;
};

#define mipi_dbi_spi_init compat_mipi_dbi_spi_init
#define mipi_dbi_command_buf compat_mipi_dbi_command_buf

int mipi_dbi_spi_init(struct spi_device *spi, struct mipi_dbi *dbi, struct gpio_desc *dc);
int mipi_dbi_command_buf(struct mipi_dbi *dbi, u8 cmd, u8 *data, size_t len);

#endif

#endif
