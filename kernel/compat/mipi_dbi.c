// SPDX-License-Identifier: GPL-2.0-only
/* The stand-in for drm_mipi_dbi. The bus lock also serialises its callers. */

#include "compat/mipi_dbi.h"

#ifdef COMPAT_MIPI_DBI

#include <linux/gpio/consumer.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#include <video/mipi_display.h>

/* Pixels tolerate an overclocked bus. Commands and replies are kept slower. */
#define DBI_SHORT_BYTES		64
#define DBI_SHORT_HZ		10000000
#define DBI_READ_HZ		2000000

#define DBI_MAX_REPLY		4

static const u8 dbi_read_commands[] = {
	MIPI_DCS_GET_DISPLAY_ID,
	MIPI_DCS_GET_DISPLAY_STATUS,
	MIPI_DCS_GET_SIGNAL_MODE,
	0
};

static bool dbi_is_read(const struct mipi_dbi *dbi, u8 cmd)
{
	return cmd && dbi->read_commands && strchr((const char *)dbi->read_commands, cmd);
}

static int dbi_write(struct mipi_dbi *dbi, bool dc, const u8 *bytes, size_t len, u8 bpw)
{
	struct spi_device *spi = dbi->spi;
	size_t limit = max_t(size_t, rounddown(spi_max_transfer_size(spi), bpw / 8), 1);
	u32 speed_hz = spi->max_speed_hz;
	size_t done;
	int ret = 0;

	if (len <= DBI_SHORT_BYTES)
		speed_hz = min_t(u32, speed_hz, DBI_SHORT_HZ);

	gpiod_set_value_cansleep(dbi->dc, dc);

	for (done = 0; done < len && !ret; done += min(len - done, limit)) {
		struct spi_transfer transfer = {
			.tx_buf = bytes + done,
			.len = min(len - done, limit),
			.speed_hz = speed_hz,
			.bits_per_word = bpw,
		};
		struct spi_message message;

		spi_message_init_with_transfers(&message, &transfer, 1);
		ret = spi_sync_locked(spi, &message);
	}

	return ret;
}

/* One message, because the chip abandons a read when its select rises. */
static int dbi_read(struct mipi_dbi *dbi, u8 *reply, size_t len)
{
	u32 speed_hz = min_t(u32, dbi->spi->max_speed_hz, DBI_READ_HZ);
	bool dummy_clock = len > 1;
	u8 *raw = dbi->reply;
	struct spi_transfer transfers[] = {
		{ .tx_buf = dbi->opcode, .len = 1, .speed_hz = speed_hz },
		{ .rx_buf = raw, .len = len + dummy_clock, .speed_hz = speed_hz },
	};
	struct spi_message message;
	size_t i;
	int ret;

	if (!len || len > DBI_MAX_REPLY)
		return -EINVAL;

	gpiod_set_value_cansleep(dbi->dc, 0);

	spi_message_init_with_transfers(&message, transfers, ARRAY_SIZE(transfers));
	ret = spi_sync_locked(dbi->spi, &message);
	if (ret)
		return ret;

	for (i = 0; i < len; i++)
		reply[i] = dummy_clock ? (raw[i] << 8 | raw[i + 1]) >> 7 : raw[i];

	return 0;
}

int mipi_dbi_command_buf(struct mipi_dbi *dbi, u8 cmd, u8 *data, size_t len)
{
	u8 bpw = cmd == MIPI_DCS_WRITE_MEMORY_START ? dbi->write_memory_bpw : 8;
	int ret;

	/* D/C may be shared, so it belongs to whoever holds the bus. */
	spi_bus_lock(dbi->spi->controller);

	*dbi->opcode = cmd;
	if (dbi_is_read(dbi, cmd)) {
		ret = dbi_read(dbi, data, len);
	} else {
		ret = dbi_write(dbi, false, dbi->opcode, 1, 8);
		if (!ret && len)
			ret = dbi_write(dbi, true, data, len, bpw);
	}

	/* There a shared line is high for as long as any user wants it so. */
	if (IS_ENABLED(CONFIG_GPIO_SHARED))
		gpiod_set_value_cansleep(dbi->dc, 0);

	spi_bus_unlock(dbi->spi->controller);
	return ret;
}

int mipi_dbi_spi_init(struct spi_device *spi, struct mipi_dbi *dbi, struct gpio_desc *dc)
{
	/*
	 * The controller may use DMA, so each buffer needs cache lines of its own.
	 * A dummy clock pushes the last bit of a reply into one more byte.
	 */
	dbi->opcode = devm_kmalloc(&spi->dev, 1, GFP_KERNEL);
	dbi->reply = devm_kmalloc(&spi->dev, DBI_MAX_REPLY + 1, GFP_KERNEL);
	if (!dbi->opcode || !dbi->reply)
		return -ENOMEM;

	dbi->spi = spi;
	dbi->dc = dc;
	dbi->read_commands = dbi_read_commands;
	dbi->write_memory_bpw = 8;
	return 0;
}

#endif
