/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that a board's file needs from the core.
 */
#ifndef MBI_BOARD_H
#define MBI_BOARD_H

#include <linux/ktime.h>
#include <linux/pm.h>
#include <linux/types.h>

#include "picture.h"

#define MBI_MIN_REFRESH_HZ	25
#define MBI_MAX_REFRESH_HZ	2000

struct device;
struct mbi_board;
struct mbi_matrix;

/**
 * struct mbi_board_ops - how to drive one kind of board
 * @name: for the "board" attribute
 * @load: take a copy of a picture, and a brightness of 1 to MBI_MAX_BRIGHTNESS,
 *	for the refreshes to come. No I/O.
 * @start: optional. Get ready to refresh, and stay dark. Whatever the chips
 *	held before may be gone.
 * @refresh: scan every row once, or bring a sign up to date. If @rewrite, trust
 *	nothing that the chips remember.
 * @stop: go dark and put the pins at rest. Also follows a failed @start.
 *
 * All are called from the matrix's own thread, and may sleep.
 */
struct mbi_board_ops {
	const char *name;
	void (*load)(struct mbi_board *board, const u32 *picture, unsigned int brightness);
	int (*start)(struct mbi_board *board);
	int (*refresh)(struct mbi_board *board, bool rewrite);
	void (*stop)(struct mbi_board *board);
};

/**
 * struct mbi_board - one board, as its driver describes it to the core
 * @dev: its device, whose driver data belongs to the core
 * @ops: its operations
 * @format: what it can show
 * @scan_ns: the time from one scan to the next, or 0 if it holds its picture
 * @scan_rows: the number of rows in a scan
 * @on_off_only: it cannot be dimmed
 * @matrix: set by the core
 */
struct mbi_board {
	struct device *dev;
	const struct mbi_board_ops *ops;
	struct mbi_format format;
	u32 scan_ns;
	unsigned int scan_rows;
	bool on_off_only;
	struct mbi_matrix *matrix;
};

/* Busy-wait until @ns after @since. On 32-bit Arm, ndelay() would round up to microseconds. */
static inline void mbi_spin_until(ktime_t since, u32 ns)
{
	while (ktime_before(ktime_get(), ktime_add_ns(since, ns)))
		;
}

static inline void mbi_spin(u32 ns)
{
	mbi_spin_until(ktime_get(), ns);
}

int mbi_read_property(struct device *dev, const char *name, u32 low, u32 high, u32 *value);
int mbi_board_read_refresh_rate(struct mbi_board *board, u32 default_hz);
int devm_mbi_board_register(struct mbi_board *board);
void mbi_board_row_done(struct mbi_board *board);

void mbi_matrix_shutdown(struct device *dev);
extern const struct dev_pm_ops mbi_matrix_pm_ops;

extern struct spi_driver mbi_enforma_driver;
extern struct platform_driver mbi_hanover_driver;
extern struct platform_driver mbi_mbia043_driver;

#endif
