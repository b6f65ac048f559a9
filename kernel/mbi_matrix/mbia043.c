// SPDX-License-Identifier: GPL-2.0-only
/*
 * Cascades of MBIA043, 16 channels of 10-bit PWM each, behind scanned rows, as
 * in the Cooler Master MasterKeys keyboards.
 *
 * A command is the number of clock edges for which LE is high, and LE has to
 * rise in the middle of a word. No SPI controller does that, so this uses GPIOs.
 */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/jiffies.h>
#include <linux/math64.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <linux/pwm.h>
#include <linux/sched.h>
#include <linux/string.h>

#include "board.h"
#include "compat/fb.h"
#include "pulse.h"

#define MBIA043_DATA_LATCH	1
#define MBIA043_OVERALL_LATCH	2
#define MBIA043_READ_CONFIG	4
#define MBIA043_WRITE_CONFIG	8
#define MBIA043_ENABLE_WRITE	18

/* What the vendor's firmware writes, and the bits that a chip keeps */
#define MBIA043_CONFIG		0x00c
#define MBIA043_CONFIG_MASK	0x10f

#define MBIA043_CHANNELS	16
#define MBIA043_WORD_BITS	10
#define MBIA043_MAX_CHIPS	24
#define MBIA043_MAX_ROWS	32
#define MBIA043_MIN_GCLK_NS	50
#define MBIA043_MAX_DELAY_NS	10000

#define MBIA043_DEFAULT_HZ	150
#define MBIA043_SETTLE_NS	10000
#define MBIA043_MAX_SETTLE_NS	200000
/* Allowed for the software between two rows */
#define MBIA043_OVERHEAD_NS	10000
#define MBIA043_POWER_UP_US	2000
#define MBIA043_DETECT_MS	100

struct mbia043 {
	struct mbi_board board;
	struct gpio_desc *dclk;
	struct gpio_desc *sdi;
	struct gpio_desc *le;
	struct gpio_desc *sdo;
	struct gpio_desc *power;
	struct gpio_descs *rows;
	struct pwm_device *gclk;
	u32 chips;
	u32 delay_ns;
	u32 settle_ns;
	u32 row_ns;
	unsigned int num_colors;
	enum mbi_color colors[MBI_NUM_COLORS];	/* of the first chips from the host */
	bool sdi_now;
	struct mbi_pulse pulse;
	s32 excess_ns[MBIA043_MAX_ROWS];
	u16 *words;				/* by row, in wire order */
};

static struct mbia043 *to_mbia043(struct mbi_board *board)
{
	return container_of(board, struct mbia043, board);
}

static void mbia043_load(struct mbi_board *board, const u32 *picture, unsigned int brightness)
{
	u32 scale = mbi_dim(brightness, BIT(16) / MBI_MAX_LEVEL, BIT(16));
	struct mbia043 *mbia = to_mbia043(board);
	u16 *word = mbia->words;
	int row, channel, chip;

	for (row = 0; row < board->format.height; row++, picture += board->format.width) {
		for (channel = MBIA043_CHANNELS - 1; channel >= 0; channel--) {
			for (chip = mbia->chips - 1; chip >= 0; chip--) {
				u32 x = chip / mbia->num_colors * MBIA043_CHANNELS + channel;
				u32 level = mbi_level(picture[x],
						      mbia->colors[chip % mbia->num_colors]);

				/* Dimming never puts a lit LED out. */
				*word++ = level ? max((level * scale + BIT(15)) >> 16, 1UL) : 0;
			}
		}
	}
}

static void mbia043_set(struct mbia043 *mbia, struct gpio_desc *pin, int value)
{
	gpiod_set_value(pin, value);
	if (mbia->delay_ns)
		mbi_spin(mbia->delay_ns);
}

/* Clock out the low @count bits of @bits, the highest first. */
static void mbia043_shift(struct mbia043 *mbia, u32 bits, unsigned int count)
{
	while (count--) {
		bool bit = bits >> count & 1;

		if (bit != mbia->sdi_now)
			mbia043_set(mbia, mbia->sdi, bit);
		mbia->sdi_now = bit;
		mbia043_set(mbia, mbia->dclk, 1);
		mbia043_set(mbia, mbia->dclk, 0);
	}
}

/* A command's clock edges shift data like any others: the low bits of @bits. */
static void mbia043_command(struct mbia043 *mbia, unsigned int command, u32 bits)
{
	mbia043_set(mbia, mbia->le, 1);
	mbia043_shift(mbia, bits, command);
	mbia043_set(mbia, mbia->le, 0);
}

/* Send the word for @chip. That of chip 0 comes last, and carries the command. */
static void mbia043_send(struct mbia043 *mbia, unsigned int chip, u32 word, unsigned int command)
{
	if (chip) {
		mbia043_shift(mbia, word, MBIA043_WORD_BITS);
	} else {
		mbia043_shift(mbia, word >> command, MBIA043_WORD_BITS - command);
		mbia043_command(mbia, command, word);
	}
}

static void mbia043_send_row(struct mbia043 *mbia, unsigned int row)
{
	const u16 *word = mbia->words + row * MBIA043_CHANNELS * mbia->chips;
	int channel, chip;

	for (channel = 0; channel < MBIA043_CHANNELS; channel++) {
		for (chip = mbia->chips - 1; chip >= 0; chip--)
			mbia043_send(mbia, chip, *word++, MBIA043_DATA_LATCH);
		cond_resched();
	}
}

static void mbia043_configure(struct mbia043 *mbia)
{
	int chip;

	mbia043_command(mbia, MBIA043_ENABLE_WRITE, 0);
	for (chip = mbia->chips - 1; chip >= 0; chip--)
		mbia043_send(mbia, chip, MBIA043_CONFIG, MBIA043_WRITE_CONFIG);
}

static int mbia043_refresh(struct mbi_board *board, bool rewrite)
{
	struct mbia043 *mbia = to_mbia043(board);
	unsigned int row;

	if (rewrite)
		mbia043_configure(mbia);

	mbia043_send_row(mbia, 0);
	mbi_board_row_done(board);

	for (row = 0; row < board->format.height; row++) {
		mbi_spin_until(mbia->pulse.dark_since, mbia->settle_ns);
		mbia043_command(mbia, MBIA043_OVERALL_LATCH, 0);

		mbi_pulse_begin(&mbia->pulse, &mbia->rows->desc[row], 1, mbia->row_ns,
				&mbia->excess_ns[row]);
		if (row + 1 < board->format.height)
			mbia043_send_row(mbia, row + 1);
		mbi_pulse_wait(&mbia->pulse);
		mbi_board_row_done(board);
	}

	return 0;
}

static void mbia043_power_up(struct mbia043 *mbia)
{
	if (mbia->power) {
		gpiod_set_value_cansleep(mbia->power, 1);
		fsleep(MBIA043_POWER_UP_US);
	}
}

static void mbia043_power_down(struct mbia043 *mbia)
{
	/* A high input would feed the chips through their protection diodes. */
	mbia043_set(mbia, mbia->sdi, 0);
	mbia->sdi_now = false;
	gpiod_set_value_cansleep(mbia->power, 0);
}

static int mbia043_set_gclk(struct mbia043 *mbia, bool enabled)
{
	struct pwm_state state;

	pwm_init_state(mbia->gclk, &state);
	state.duty_cycle = state.period / 2;
	state.enabled = enabled;

	return pwm_apply_might_sleep(mbia->gclk, &state);
}

static int mbia043_start(struct mbi_board *board)
{
	struct mbia043 *mbia = to_mbia043(board);

	mbia043_power_up(mbia);
	mbia043_configure(mbia);

	return mbia043_set_gclk(mbia, true);
}

static void mbia043_stop(struct mbi_board *board)
{
	struct mbia043 *mbia = to_mbia043(board);

	/* What the outputs do without GCLK is not known, so the last row must be out first. */
	mbi_spin_until(mbia->pulse.dark_since, mbia->settle_ns);
	mbia043_set_gclk(mbia, false);
	mbia043_power_down(mbia);
}

static const struct mbi_board_ops mbia043_ops = {
	.name = "mbia043",
	.load = mbia043_load,
	.start = mbia043_start,
	.refresh = mbia043_refresh,
	.stop = mbia043_stop,
};

/*
 * Fill the cascade with zeros, and count the ones that go in before one comes
 * out. Return 0 if SDO never went low, and -ETIMEDOUT if it never went high.
 */
static int mbia043_count_bits(struct mbia043 *mbia)
{
	int bits, ret;

	for (bits = 0; bits < MBIA043_MAX_CHIPS; bits++)
		mbia043_shift(mbia, 0, MBIA043_WORD_BITS);

	for (bits = 0; bits <= MBIA043_MAX_CHIPS * MBIA043_WORD_BITS; bits++) {
		ret = gpiod_get_value_cansleep(mbia->sdo);
		if (ret)
			return ret < 0 ? ret : bits;
		mbia043_shift(mbia, 1, 1);
	}

	return -ETIMEDOUT;
}

static int mbia043_check_presence(struct mbia043 *mbia)
{
	unsigned long deadline = jiffies + msecs_to_jiffies(MBIA043_DETECT_MS);
	const char *hint = "";
	int bits;

	while ((bits = mbia043_count_bits(mbia)) != mbia->chips * MBIA043_WORD_BITS &&
	       time_before(jiffies, deadline))
		msleep(MBIA043_DETECT_MS / 4);

	if (bits == mbia->chips * MBIA043_WORD_BITS)
		return 0;

	if (bits == -ETIMEDOUT)
		hint = " (SDO is stuck low)";
	else if (bits < 0)
		return dev_err_probe(mbia->board.dev, bits, "cannot read SDO\n");
	else if (!bits)
		hint = " (SDO is stuck high)";
	else if (bits % MBIA043_WORD_BITS)
		hint = " (clock edges are being lost or added)";

	dev_err(mbia->board.dev, "found %d chips, expected %u%s\n",
		max(bits, 0) / MBIA043_WORD_BITS, mbia->chips, hint);

	return -ENODEV;
}

static int mbia043_check_config(struct mbia043 *mbia)
{
	int chip, bit, ret;

	mbia043_configure(mbia);
	mbia043_command(mbia, MBIA043_READ_CONFIG, 0);

	for (chip = mbia->chips - 1; chip >= 0; chip--) {
		u32 word = 0;

		for (bit = 0; bit < MBIA043_WORD_BITS; bit++) {
			ret = gpiod_get_value_cansleep(mbia->sdo);
			if (ret < 0)
				return dev_err_probe(mbia->board.dev, ret, "cannot read SDO\n");
			word = word << 1 | ret;
			mbia043_shift(mbia, 0, 1);
		}

		if ((word ^ MBIA043_CONFIG) & MBIA043_CONFIG_MASK)
			return dev_err_probe(mbia->board.dev, -EIO,
					     "chip %d has configuration %#05x, not %#05x; check LE\n",
					     chip + 1, word, MBIA043_CONFIG);
	}

	return 0;
}

static int mbia043_detect(struct mbia043 *mbia)
{
	int ret;

	mbia043_power_up(mbia);
	ret = mbia043_check_presence(mbia) ?: mbia043_check_config(mbia);
	mbia043_power_down(mbia);

	return ret;
}

static int mbia043_get_lines(struct mbia043 *mbia)
{
	static const char *const names[] = { "le", "dclk", "sdi" };
	struct gpio_desc **pins[] = { &mbia->le, &mbia->dclk, &mbia->sdi };
	struct device *dev = mbia->board.dev;
	unsigned int i;

	mbia->rows = devm_mbi_get_scan_gpios(dev, "row", 1, MBIA043_MAX_ROWS);
	if (IS_ERR(mbia->rows))
		return PTR_ERR(mbia->rows);

	for (i = 0; i < ARRAY_SIZE(pins); i++) {
		struct gpio_descs *line = devm_mbi_get_scan_gpios(dev, names[i], 1, 1);

		if (IS_ERR(line))
			return PTR_ERR(line);
		*pins[i] = line->desc[0];
	}

	mbia->sdo = devm_gpiod_get_optional(dev, "sdo", GPIOD_IN);
	if (IS_ERR(mbia->sdo))
		return dev_err_probe(dev, PTR_ERR(mbia->sdo), "cannot get sdo-gpios\n");

	mbia->power = devm_gpiod_get_optional(dev, "power", GPIOD_OUT_LOW);
	if (IS_ERR(mbia->power))
		return dev_err_probe(dev, PTR_ERR(mbia->power), "cannot get power-gpios\n");

	mbia->gclk = devm_pwm_get(dev, NULL);
	if (IS_ERR(mbia->gclk))
		return dev_err_probe(dev, PTR_ERR(mbia->gclk), "cannot get the PWM for GCLK\n");

	return 0;
}

static bool mbia043_parse_colors(struct mbia043 *mbia, const char *order)
{
	static const char letters[MBI_NUM_COLORS + 1] = "bgr";
	unsigned int *mask = &mbia->board.format.colors;

	if (!strcmp(order, "w")) {
		mbia->colors[mbia->num_colors++] = MBI_MONO;
		return true;
	}

	for (; *order; order++) {
		const char *letter = strchr(letters, *order);

		if (!letter || (*mask & BIT(letter - letters)))
			return false;
		*mask |= BIT(letter - letters);
		mbia->colors[mbia->num_colors++] = letter - letters;
	}

	return mbia->num_colors;
}

static int mbia043_read_layout(struct mbia043 *mbia)
{
	struct mbi_format *format = &mbia->board.format;
	struct device *dev = mbia->board.dev;
	const char *order = "rgb";
	int ret;

	device_property_read_string(dev, "macroblock,color-order", &order);
	if (!mbia043_parse_colors(mbia, order))
		return dev_err_probe(dev, -EINVAL,
				     "macroblock,color-order must be \"w\", or r, g and b at most once each\n");

	mbia->chips = mbia->num_colors;
	ret = mbi_read_property(dev, "macroblock,chain-length", 1, MBIA043_MAX_CHIPS, &mbia->chips);
	if (ret)
		return ret;

	if (mbia->chips % mbia->num_colors)
		return dev_err_probe(dev, -EINVAL,
				     "macroblock,chain-length must be a multiple of the %u colours\n",
				     mbia->num_colors);

	format->width = mbia->chips / mbia->num_colors * MBIA043_CHANNELS;
	format->height = mbia->rows->ndescs;
	format->bits = MBIA043_WORD_BITS;

	return 0;
}

static int mbia043_plan_scan(struct mbia043 *mbia)
{
	struct mbi_board *board = &mbia->board;
	struct pwm_state gclk;
	s32 row_ns;
	int ret;

	mbia->settle_ns = MBIA043_SETTLE_NS;
	ret = mbi_read_property(board->dev, "macroblock,row-settle-ns", 0, MBIA043_MAX_SETTLE_NS,
				&mbia->settle_ns) ?:
	      mbi_read_property(board->dev, "macroblock,step-delay-ns", 0, MBIA043_MAX_DELAY_NS,
				&mbia->delay_ns) ?:
	      mbi_board_read_refresh_rate(board, MBIA043_DEFAULT_HZ);
	if (ret)
		return ret;

	/* The first row is shifted in the dark, which takes the place of one more row. */
	board->scan_rows = board->format.height + 1;
	row_ns = board->scan_ns / board->scan_rows - mbia->settle_ns - MBIA043_OVERHEAD_NS;

	pwm_init_state(mbia->gclk, &gclk);
	if (gclk.period < MBIA043_MIN_GCLK_NS)
		return dev_err_probe(board->dev, -EINVAL, "GCLK must not exceed 20 MHz\n");
	if (row_ns < 0 || gclk.period > row_ns >> MBIA043_WORD_BITS)
		return dev_err_probe(board->dev, -EINVAL,
				     "a row needs 1024 periods of GCLK; speed it up or lower refresh-rate-hz\n");

	mbia->row_ns = row_ns;

	return 0;
}

static int mbia043_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct mbia043 *mbia;
	int ret;

	mbia = devm_kzalloc(dev, sizeof(*mbia), GFP_KERNEL);
	if (!mbia)
		return -ENOMEM;

	mbia->board.dev = dev;
	mbia->board.ops = &mbia043_ops;

	ret = mbia043_get_lines(mbia);
	if (ret)
		return ret;

	ret = mbia043_read_layout(mbia);
	if (ret)
		return ret;

	ret = mbia043_plan_scan(mbia);
	if (ret)
		return ret;

	mbia->words = devm_kcalloc(dev, mbia->rows->ndescs * MBIA043_CHANNELS * mbia->chips,
				   sizeof(*mbia->words), GFP_KERNEL);
	if (!mbia->words)
		return -ENOMEM;

	if (mbia->sdo) {
		ret = mbia043_detect(mbia);
		if (ret)
			return ret;
	}

	ret = devm_mbi_pulse_init(dev, &mbia->pulse);
	if (ret)
		return ret;

	return devm_mbi_board_register(&mbia->board);
}

static void mbia043_shutdown(struct platform_device *pdev)
{
	mbi_matrix_shutdown(&pdev->dev);
}

static const struct of_device_id mbia043_of_match[] = {
	{ .compatible = "macroblock,mbia043" },
	{ }
};
MODULE_DEVICE_TABLE(of, mbia043_of_match);

struct platform_driver mbi_mbia043_driver = {
	.driver = {
		.name = "mbi-mbia043",
		.of_match_table = mbia043_of_match,
		.pm = pm_sleep_ptr(&mbi_matrix_pm_ops),
	},
	.probe = mbia043_probe,
	.shutdown = mbia043_shutdown,
};
