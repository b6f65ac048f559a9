// SPDX-License-Identifier: GPL-2.0-only
/*
 * The life of a matrix: registration, brightness and power.
 */

#include <linux/backlight.h>
#include <linux/device.h>
#include <linux/lockdep.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/sysfs.h>

#include "matrix.h"

/**
 * mbi_read_property() - read an optional number from the firmware node
 * @dev: the device being probed
 * @name: the property
 * @low: the least value allowed
 * @high: the greatest
 * @value: holds the default, and receives the value
 *
 * Return: 0, or a negative error code after logging the reason.
 */
int mbi_read_property(struct device *dev, const char *name, u32 low, u32 high, u32 *value)
{
	if (!device_property_present(dev, name))
		return 0;

	if (device_property_read_u32(dev, name, value) || *value < low || *value > high)
		return dev_err_probe(dev, -EINVAL, "%s must be a number from %u to %u\n",
				     name, low, high);

	return 0;
}

/**
 * mbi_board_read_refresh_rate() - set a board's scan_ns from refresh-rate-hz
 * @board: the board being probed
 * @default_hz: the rate if the property is absent
 *
 * Return: 0, or a negative error code after logging the reason.
 */
int mbi_board_read_refresh_rate(struct mbi_board *board, u32 default_hz)
{
	u32 hz = default_hz;
	int ret;

	ret = mbi_read_property(board->dev, "refresh-rate-hz", MBI_MIN_REFRESH_HZ,
				MBI_MAX_REFRESH_HZ, &hz);
	if (ret)
		return ret;

	board->scan_ns = NSEC_PER_SEC / hz;

	return 0;
}

/* Make matrix->picture the next frame. The caller holds the lock. */
void mbi_matrix_submit(struct mbi_matrix *matrix, bool changed)
{
	lockdep_assert_held(&matrix->lock);

	/* The first frame starts a sign even if it is black. */
	if (atomic64_inc_return(&matrix->submitted) == 1 || changed)
		matrix->changed = true;
	mbi_refresh_kick(matrix);
}

/* Add or drop one MBI_HALT_* reason. After adding one, the LEDs are dark. */
int mbi_matrix_set_halt(struct mbi_matrix *matrix, unsigned int reason, bool halt)
{
	rt_mutex_lock(&matrix->lock);
	if (halt != !!(matrix->halt & reason)) {
		WRITE_ONCE(matrix->halt, matrix->halt ^ reason);
		mbi_message_reschedule(matrix);
		mbi_refresh_kick(matrix);
	}
	rt_mutex_unlock(&matrix->lock);

	return halt ? mbi_refresh_wait_dark(matrix) : 0;
}

static int mbi_backlight_update(struct backlight_device *backlight)
{
	struct mbi_matrix *matrix = bl_get_data(backlight);
	/* Not backlight_get_brightness(), which follows the blanking of other screens */
	unsigned int brightness = backlight->props.power ? 0 : backlight->props.brightness;

	rt_mutex_lock(&matrix->lock);
	brightness = brightness * MBI_MAX_BRIGHTNESS / backlight->props.max_brightness;
	if (brightness != matrix->brightness) {
		bool was_visible = mbi_matrix_is_visible(matrix);

		WRITE_ONCE(matrix->brightness, brightness);
		matrix->changed = true;
		if (mbi_matrix_is_visible(matrix) != was_visible)
			mbi_message_reschedule(matrix);
		mbi_refresh_kick(matrix);
	}
	rt_mutex_unlock(&matrix->lock);

	return brightness ? 0 : mbi_refresh_wait_dark(matrix);
}

static const struct backlight_ops mbi_backlight_ops = {
	.update_status = mbi_backlight_update,
};

static int devm_mbi_backlight_register(struct mbi_matrix *matrix)
{
	struct device *dev = matrix->board->dev;
	u32 most = matrix->board->on_off_only ? 1 : MBI_MAX_BRIGHTNESS;
	struct backlight_properties props = {
		.type = BACKLIGHT_RAW,
		.scale = BACKLIGHT_SCALE_NON_LINEAR,
		.max_brightness = most,
	};
	struct backlight_device *backlight;
	u32 brightness = most;
	int ret;

	ret = mbi_read_property(dev, "default-brightness", 0, most, &brightness);
	if (ret)
		return ret;

	props.brightness = brightness;
	backlight = devm_backlight_device_register(dev, dev_name(dev), dev, matrix,
						   &mbi_backlight_ops, &props);
	if (IS_ERR(backlight))
		return dev_err_probe(dev, PTR_ERR(backlight), "cannot register the backlight\n");

	return backlight_update_status(backlight);
}

static void mbi_matrix_free(struct kref *ref)
{
	struct mbi_matrix *matrix = container_of(ref, struct mbi_matrix, ref);

	sysfs_put(matrix->shown_node);
	kvfree(matrix->picture);
	kfree(matrix);
}

void mbi_matrix_put(struct mbi_matrix *matrix)
{
	kref_put(&matrix->ref, mbi_matrix_free);
}

static void mbi_matrix_release(void *matrix)
{
	mbi_matrix_put(matrix);
}

static struct mbi_matrix *devm_mbi_matrix_alloc(struct mbi_board *board)
{
	struct mbi_matrix *matrix;

	matrix = kzalloc(sizeof(*matrix), GFP_KERNEL);
	if (!matrix)
		return NULL;

	kref_init(&matrix->ref);
	if (devm_add_action_or_reset(board->dev, mbi_matrix_release, matrix))
		return NULL;

	matrix->board = board;
	matrix->format = board->format;
	matrix->scanned = board->scan_ns;
	rt_mutex_init(&matrix->lock);
	init_waitqueue_head(&matrix->wake);
	init_waitqueue_head(&matrix->progress);
	matrix->picture = kvcalloc(board->format.width * board->format.height,
				   sizeof(*matrix->picture), GFP_KERNEL);

	return matrix->picture ? matrix : NULL;
}

/**
 * devm_mbi_board_register() - give a board its thread and its user interface
 * @board: a board that is dark, with all members but @board->matrix filled in
 *
 * Call it last in probe, so that the board is stopped before it loses its pins.
 *
 * Return: 0, or a negative error code after logging the reason.
 */
int devm_mbi_board_register(struct mbi_board *board)
{
	struct mbi_matrix *matrix;
	int ret;

	matrix = devm_mbi_matrix_alloc(board);
	if (!matrix)
		return -ENOMEM;

	board->matrix = matrix;
	dev_set_drvdata(board->dev, matrix);

	ret = mbi_read_property(board->dev, "rewrite-interval-ms", 0, U32_MAX, &matrix->rewrite_ms);
	if (ret)
		return ret;

	ret = devm_mbi_message_init(matrix);
	if (ret)
		return ret;

	ret = devm_mbi_refresh_start(matrix);
	if (ret)
		return ret;

	ret = devm_mbi_fbdev_init(matrix);
	if (ret)
		return ret;

	ret = devm_mbi_backlight_register(matrix);
	if (ret)
		return ret;

	ret = devm_mbi_sysfs_register(matrix);
	if (ret)
		return ret;

	/* Last, so that whoever sees /dev/fbN appear finds all the rest. */
	return mbi_fbdev_register(matrix);
}

void mbi_matrix_shutdown(struct device *dev)
{
	mbi_matrix_set_halt(dev_get_drvdata(dev), MBI_HALT_GONE, true);
}

static int mbi_matrix_resume(struct device *dev)
{
	return mbi_matrix_set_halt(dev_get_drvdata(dev), MBI_HALT_SUSPEND, false);
}

static int mbi_matrix_suspend(struct device *dev)
{
	int ret = mbi_matrix_set_halt(dev_get_drvdata(dev), MBI_HALT_SUSPEND, true);

	if (ret)
		mbi_matrix_resume(dev);

	return ret;
}

const struct dev_pm_ops mbi_matrix_pm_ops = {
	SYSTEM_SLEEP_PM_OPS(mbi_matrix_suspend, mbi_matrix_resume)
};
