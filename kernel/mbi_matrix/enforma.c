// SPDX-License-Identifier: GPL-2.0-only
/*
 * Enforma 40x16 red and green modules: two chains of MBI5026 that share one SPI
 * bus, and an adapter that powers one row at a time through a 4-bit mux.
 *
 * Grey is binary-coded modulation: each row is lit once for each bit plane, for
 * a time that doubles from plane to plane.
 */

#include <linux/gpio/consumer.h>
#include <linux/math64.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/spi/spi.h>
#include <linux/string.h>

#include "board.h"
#include "pulse.h"

#define ENFORMA_WIDTH		40
#define ENFORMA_ROWS		16
#define ENFORMA_ADDRESS_LINES	4
/* One pad byte for the eight unused outputs, then the columns from the right */
#define ENFORMA_MODULE_BYTES	6
#define ENFORMA_MAX_MODULES	16
#define ENFORMA_MAX_BITS	4
#define ENFORMA_MAX_SPI_HZ	25000000

/* /OE needs only 200 ns, but GPIOs take longer, and the planes must keep their ratio. */
#define ENFORMA_MIN_PULSE_NS	2000
/* For the mux to turn a row off, before the address moves on */
#define ENFORMA_ROW_OFF_NS	1000
/* For a row to turn off with and without the mux's help */
#define ENFORMA_SETTLE_NS	1000
#define ENFORMA_SLOW_SETTLE_NS	30000
#define ENFORMA_MAX_SETTLE_NS	200000
/* Allowed for the software around each pulse */
#define ENFORMA_OVERHEAD_NS	15000

/* In the order of latch-gpios */
enum { ENFORMA_RED, ENFORMA_GREEN, ENFORMA_CHAINS };

struct enforma {
	struct mbi_board board;
	struct spi_device *spi;
	struct gpio_descs *latch;
	struct gpio_descs *address;
	struct gpio_desc *gates[ENFORMA_CHAINS + 1];	/* the output enables, then row_enable */
	unsigned int num_outputs;
	unsigned int num_gates;
	struct gpio_desc *row_enable;	/* the mux's common pin */
	u32 row_addresses[ENFORMA_ROWS];
	u32 modules_wide;
	u32 modules_high;
	u32 settle_ns;
	u32 full_unit_ns;		/* the time of plane 0 at full brightness */
	u32 unit_ns;			/* and at the present brightness */
	unsigned int address_now;
	struct mbi_pulse pulse;
	s32 excess_ns[ENFORMA_ROWS][ENFORMA_MAX_BITS];
	struct spi_transfer transfer;
	struct spi_message message;
	u8 *wire;			/* by row, plane and chain */
	const u8 *shifted;		/* the part of it that the shift registers hold */
	const u8 *latched[ENFORMA_CHAINS];
};

static struct enforma *to_enforma(struct mbi_board *board)
{
	return container_of(board, struct enforma, board);
}

/* A slot is one plane of one row. They are numbered in the order of the scan. */
static u8 *enforma_wire(struct enforma *ef, unsigned int slot, unsigned int chain)
{
	return ef->wire + (slot * ENFORMA_CHAINS + chain) * ef->transfer.len;
}

static void enforma_pack(struct enforma *ef, u8 *wire, const u32 *line, enum mbi_color color,
			 unsigned int plane)
{
	unsigned int width = ef->board.format.width;
	int tier, x;

	/* The module farthest from the host goes first: the bottom right one. */
	for (tier = ef->modules_high - 1; tier >= 0; tier--) {
		for (x = width; x > 0; x -= 8) {
			if (x % ENFORMA_WIDTH == 0)
				*wire++ = 0;
			*wire++ = mbi_picture_gather(line + tier * ENFORMA_ROWS * width + x - 1,
						     -1, 8, color, plane);
		}
	}
}

static void enforma_load(struct mbi_board *board, const u32 *picture, unsigned int brightness)
{
	struct enforma *ef = to_enforma(board);
	unsigned int row, plane, slot = 0;

	for (row = 0; row < ENFORMA_ROWS; row++, picture += board->format.width) {
		for (plane = 0; plane < board->format.bits; plane++, slot++) {
			enforma_pack(ef, enforma_wire(ef, slot, ENFORMA_RED), picture,
				     MBI_RED, plane);
			enforma_pack(ef, enforma_wire(ef, slot, ENFORMA_GREEN), picture,
				     MBI_GREEN, plane);
		}
	}

	ef->unit_ns = mbi_dim(brightness, ENFORMA_MIN_PULSE_NS, ef->full_unit_ns);
}

static bool enforma_holds(struct enforma *ef, const u8 *held, const u8 *wanted)
{
	return held && !memcmp(held, wanted, ef->transfer.len);
}

static int enforma_shift(struct enforma *ef, const u8 *bytes)
{
	if (enforma_holds(ef, ef->shifted, bytes))
		return 0;

	ef->shifted = bytes;
	ef->transfer.tx_buf = bytes;

	return spi_sync_locked(ef->spi, &ef->message);
}

/*
 * Both chains see the same bits, so only one colour can wait in the shift
 * registers. This shifts the first that has to change, while the slot before is lit.
 */
static int enforma_prepare_slot(struct enforma *ef, unsigned int slot)
{
	unsigned int chain;

	for (chain = 0; chain < ENFORMA_CHAINS; chain++)
		if (!enforma_holds(ef, ef->latched[chain], enforma_wire(ef, slot, chain)))
			return enforma_shift(ef, enforma_wire(ef, slot, chain));

	return 0;
}

/* In the dark: latch that colour, then shift and latch the other if it changes too. */
static int enforma_latch_slot(struct enforma *ef, unsigned int slot)
{
	unsigned int chain;
	int ret;

	for (chain = 0; chain < ENFORMA_CHAINS; chain++) {
		const u8 *bytes = enforma_wire(ef, slot, chain);

		if (enforma_holds(ef, ef->latched[chain], bytes))
			continue;

		ret = enforma_shift(ef, bytes);
		if (ret)
			return ret;

		gpiod_set_value(ef->latch->desc[chain], 1);
		gpiod_set_value(ef->latch->desc[chain], 0);
		ef->latched[chain] = bytes;
	}

	return 0;
}

/* Return the time from which the old row's switch has been left to turn off. */
static ktime_t enforma_select_row(struct enforma *ef, unsigned int row)
{
	unsigned long changes = ef->address_now ^ ef->row_addresses[row];
	unsigned int line;

	mbi_spin_until(ef->pulse.dark_since, ENFORMA_ROW_OFF_NS);

	ef->address_now = ef->row_addresses[row];
	for_each_set_bit(line, &changes, ENFORMA_ADDRESS_LINES)
		gpiod_set_value(ef->address->desc[line], ef->address_now >> line & 1);

	return ktime_get();
}

static int enforma_scan_row(struct enforma *ef, unsigned int row)
{
	unsigned int planes = ef->board.format.bits;
	ktime_t selected = enforma_select_row(ef, row);
	unsigned int plane, slot = row * planes;
	int ret;

	for (plane = 0; plane < planes; plane++, slot++) {
		/* Output enables are quick, and let the row stay on until its last plane ends. */
		bool row_stays_on = ef->num_outputs && plane + 1 < planes;

		if (plane && !ef->num_outputs)
			mbi_spin_until(ef->pulse.dark_since, ENFORMA_ROW_OFF_NS);

		ret = enforma_latch_slot(ef, slot);
		if (ret)
			return ret;

		if (!plane) {
			mbi_spin_until(selected, ef->settle_ns);
			if (row_stays_on)
				gpiod_set_value(ef->row_enable, 1);
		}

		mbi_pulse_begin(&ef->pulse, ef->gates,
				row_stays_on ? ef->num_outputs : ef->num_gates,
				ef->unit_ns << plane, &ef->excess_ns[row][plane]);
		if (slot + 1 < ENFORMA_ROWS * planes)
			ret = enforma_prepare_slot(ef, slot + 1);
		mbi_pulse_wait(&ef->pulse);
		if (ret)
			return ret;
	}

	return 0;
}

static int enforma_refresh(struct mbi_board *board, bool rewrite)
{
	struct enforma *ef = to_enforma(board);
	unsigned int row;
	int ret = 0;

	/* Every scan starts afresh, so whatever noise did to the chips does not last. */
	ef->shifted = NULL;
	memset(ef->latched, 0, sizeof(ef->latched));

	/* The chips have no chip select, and would take in any other device's bits. */
	spi_bus_lock(ef->spi->controller);

	for (row = 0; row < ENFORMA_ROWS && !ret; row++) {
		ret = enforma_scan_row(ef, row);
		mbi_board_row_done(board);
	}

	spi_bus_unlock(ef->spi->controller);

	return ret;
}

/* A scan that failed may have left a row powered, though not lit. */
static void enforma_stop(struct mbi_board *board)
{
	gpiod_set_value(to_enforma(board)->row_enable, 0);
}

static const struct mbi_board_ops enforma_ops = {
	.name = "enforma",
	.load = enforma_load,
	.refresh = enforma_refresh,
	.stop = enforma_stop,
};

static int enforma_get_lines(struct enforma *ef)
{
	struct device *dev = ef->board.dev;
	struct gpio_descs *outputs, *rows;

	outputs = devm_mbi_get_scan_gpios(dev, "output-enable", 0, ENFORMA_CHAINS);
	if (IS_ERR(outputs))
		return PTR_ERR(outputs);

	rows = devm_mbi_get_scan_gpios(dev, "row-enable", 0, 1);
	if (IS_ERR(rows))
		return PTR_ERR(rows);

	if (!outputs && !rows)
		return dev_err_probe(dev, -EINVAL,
				     "needs output-enable-gpios or row-enable-gpios to go dark\n");

	if (outputs) {
		ef->num_outputs = outputs->ndescs;
		memcpy(ef->gates, outputs->desc, outputs->ndescs * sizeof(*ef->gates));
	}
	ef->num_gates = ef->num_outputs;
	if (rows) {
		ef->row_enable = rows->desc[0];
		ef->gates[ef->num_gates++] = ef->row_enable;
	}
	ef->settle_ns = rows ? ENFORMA_SETTLE_NS : ENFORMA_SLOW_SETTLE_NS;

	ef->latch = devm_mbi_get_scan_gpios(dev, "latch", ENFORMA_CHAINS, ENFORMA_CHAINS);
	if (IS_ERR(ef->latch))
		return PTR_ERR(ef->latch);

	/* The rows have been turned off just now, if they were on. */
	mbi_spin(ENFORMA_ROW_OFF_NS);
	ef->address = devm_mbi_get_scan_gpios(dev, "row-address", ENFORMA_ADDRESS_LINES,
					      ENFORMA_ADDRESS_LINES);

	return PTR_ERR_OR_ZERO(ef->address);
}

static int enforma_read_row_addresses(struct enforma *ef)
{
	static const char name[] = "enforma,row-addresses";
	struct device *dev = ef->board.dev;
	unsigned int row, seen = 0;

	if (!device_property_present(dev, name)) {
		for (row = 0; row < ENFORMA_ROWS; row++)
			ef->row_addresses[row] = ENFORMA_ROWS - 1 - row;
		return 0;
	}

	if (device_property_count_u32(dev, name) == ENFORMA_ROWS &&
	    !device_property_read_u32_array(dev, name, ef->row_addresses, ENFORMA_ROWS))
		for (row = 0; row < ENFORMA_ROWS; row++)
			if (ef->row_addresses[row] < ENFORMA_ROWS)
				seen |= BIT(ef->row_addresses[row]);

	if (seen != GENMASK(ENFORMA_ROWS - 1, 0))
		return dev_err_probe(dev, -EINVAL, "%s must list each of 0 to 15 once\n", name);

	return 0;
}

static int enforma_read_layout(struct enforma *ef)
{
	struct mbi_format *format = &ef->board.format;
	struct device *dev = ef->board.dev;
	int ret;

	ef->modules_wide = 1;
	ef->modules_high = 1;
	format->bits = 1;

	ret = mbi_read_property(dev, "enforma,modules-wide", 1, ENFORMA_MAX_MODULES,
				&ef->modules_wide) ?:
	      mbi_read_property(dev, "enforma,modules-high", 1, ENFORMA_MAX_MODULES,
				&ef->modules_high) ?:
	      mbi_read_property(dev, "enforma,bits-per-color", 1, ENFORMA_MAX_BITS, &format->bits);
	if (ret)
		return ret;

	format->width = ef->modules_wide * ENFORMA_WIDTH;
	format->height = ef->modules_high * ENFORMA_ROWS;
	format->colors = BIT(MBI_RED) | BIT(MBI_GREEN);
	ef->transfer.len = ef->modules_wide * ef->modules_high * ENFORMA_MODULE_BYTES;

	return enforma_read_row_addresses(ef);
}

/* Share out among the planes what shifting and switching leave of a row's time. */
static int enforma_plan_scan(struct enforma *ef)
{
	static const u32 default_hz[ENFORMA_MAX_BITS] = { 300, 200, 150, 120 };
	u64 shift_ns = div_u64((u64)ef->transfer.len * 8 * NSEC_PER_SEC, ef->spi->max_speed_hz);
	unsigned int planes = ef->board.format.bits;
	struct mbi_board *board = &ef->board;
	u64 dark_ns, shortest_ns;
	u32 fastest_hz;
	int ret;

	ret = mbi_read_property(board->dev, "enforma,row-settle-ns", 0, ENFORMA_MAX_SETTLE_NS,
				&ef->settle_ns);
	if (ret)
		return ret;

	/* Plane 0 must be long enough to hide a shift, and to be dimmed. */
	dark_ns = planes * (shift_ns + ENFORMA_OVERHEAD_NS) + ef->settle_ns;
	shortest_ns = dark_ns + (BIT(planes) - 1) * (shift_ns + ENFORMA_OVERHEAD_NS);
	fastest_hz = div64_u64(NSEC_PER_SEC, shortest_ns * ENFORMA_ROWS + shift_ns);

	ret = mbi_board_read_refresh_rate(board, clamp_t(u32, fastest_hz, MBI_MIN_REFRESH_HZ,
							 default_hz[planes - 1]));
	if (ret)
		return ret;

	if (NSEC_PER_SEC / board->scan_ns > fastest_hz)
		return dev_err_probe(board->dev, -EINVAL,
				     "this chain can refresh at %u Hz at most; lower refresh-rate-hz or enforma,bits-per-color, or raise spi-max-frequency\n",
				     fastest_hz);

	board->scan_rows = ENFORMA_ROWS;
	ef->full_unit_ns = ((board->scan_ns - (u32)shift_ns) / ENFORMA_ROWS - (u32)dark_ns) /
			   (BIT(planes) - 1);

	return 0;
}

static int enforma_probe(struct spi_device *spi)
{
	struct device *dev = &spi->dev;
	struct enforma *ef;
	int ret;

	if (!spi->max_speed_hz || spi->max_speed_hz > ENFORMA_MAX_SPI_HZ)
		return dev_err_probe(dev, -EINVAL, "spi-max-frequency must be from 1 to %u\n",
				     ENFORMA_MAX_SPI_HZ);

	ef = devm_kzalloc(dev, sizeof(*ef), GFP_KERNEL);
	if (!ef)
		return -ENOMEM;

	ef->spi = spi;
	ef->board.dev = dev;
	ef->board.ops = &enforma_ops;
	spi_message_init_with_transfers(&ef->message, &ef->transfer, 1);

	ret = enforma_get_lines(ef);
	if (ret)
		return ret;

	ret = enforma_read_layout(ef);
	if (ret)
		return ret;

	ret = enforma_plan_scan(ef);
	if (ret)
		return ret;

	ef->wire = devm_kcalloc(dev, ENFORMA_ROWS * ef->board.format.bits * ENFORMA_CHAINS,
				ef->transfer.len, GFP_KERNEL);
	if (!ef->wire)
		return -ENOMEM;

	ret = devm_mbi_pulse_init(dev, &ef->pulse);
	if (ret)
		return ret;

	return devm_mbi_board_register(&ef->board);
}

static void enforma_shutdown(struct spi_device *spi)
{
	mbi_matrix_shutdown(&spi->dev);
}

static const struct of_device_id enforma_of_match[] = {
	{ .compatible = "enforma,mbi5026-matrix" },
	{ }
};
MODULE_DEVICE_TABLE(of, enforma_of_match);

static const struct spi_device_id enforma_ids[] = {
	{ "mbi5026-matrix" },
	{ }
};
MODULE_DEVICE_TABLE(spi, enforma_ids);

struct spi_driver mbi_enforma_driver = {
	.driver = {
		.name = "mbi-enforma",
		.of_match_table = enforma_of_match,
		.pm = pm_sleep_ptr(&mbi_matrix_pm_ops),
	},
	.id_table = enforma_ids,
	.probe = enforma_probe,
	.shutdown = enforma_shutdown,
};
