// SPDX-License-Identifier: GPL-2.0-only
/*
 * The attributes that docs/abi/sysfs-driver-mbi-matrix describes.
 */

#include <linux/device.h>
#include <linux/kernel.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "matrix.h"

static ssize_t board_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", matrix->board->ops->name);
}
static DEVICE_ATTR_RO(board);

static ssize_t colors_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	static const char *const names[] = {
		"mono", "blue", "green", "green blue",
		"red", "red blue", "red green", "red green blue",
	};
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", names[matrix->format.colors]);
}
static DEVICE_ATTR_RO(colors);

static ssize_t levels_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%lu\n", BIT(matrix->format.bits));
}
static DEVICE_ATTR_RO(levels);

static ssize_t message_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);
	ssize_t size;

	rt_mutex_lock(&matrix->lock);
	size = sysfs_emit(buf, "%s\n", matrix->message.utf8);
	rt_mutex_unlock(&matrix->lock);

	return size;
}

static ssize_t message_store(struct device *dev, struct device_attribute *attr, const char *buf,
			     size_t count)
{
	size_t size = strnlen(buf, count);

	if (size && buf[size - 1] == '\n')
		size--;

	return mbi_message_set(dev_get_drvdata(dev), buf, size) ?: count;
}
static DEVICE_ATTR_RW(message);

static ssize_t message_color_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%06x\n", READ_ONCE(matrix->message.text.color));
}

static ssize_t message_color_store(struct device *dev, struct device_attribute *attr,
				   const char *buf, size_t count)
{
	u32 color;

	if (strspn(buf, "0123456789abcdefABCDEF") != 6 || kstrtou32(buf, 16, &color))
		return -EINVAL;

	mbi_message_set_color(dev_get_drvdata(dev), color);

	return count;
}
static DEVICE_ATTR_RW(message_color);

static ssize_t scroll_step_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(matrix->message.step_ms));
}

static ssize_t scroll_step_ms_store(struct device *dev, struct device_attribute *attr,
				    const char *buf, size_t count)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);
	unsigned int ms;
	int ret;

	ret = kstrtouint(buf, 10, &ms);
	if (ret)
		return ret;

	rt_mutex_lock(&matrix->lock);
	matrix->message.step_ms = ms;
	mbi_message_reschedule(matrix);
	rt_mutex_unlock(&matrix->lock);

	return count;
}
static DEVICE_ATTR_RW(scroll_step_ms);

static ssize_t frames_submitted_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%lld\n", atomic64_read(&matrix->submitted));
}
static DEVICE_ATTR_RO(frames_submitted);

static ssize_t frames_shown_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%lld\n", atomic64_read(&matrix->shown));
}
static DEVICE_ATTR_RO(frames_shown);

void mbi_sysfs_notify_shown(struct mbi_matrix *matrix)
{
	/* The node is looked up once: a scan cannot wait for sysfs's global lock. */
	struct kernfs_node *node = smp_load_acquire(&matrix->shown_node);

	if (node)
		sysfs_notify_dirent(node);
}

static ssize_t refresh_rate_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);
	unsigned int centihertz = READ_ONCE(matrix->refresh.centihertz);

	return sysfs_emit(buf, "%u.%02u\n", centihertz / 100, centihertz % 100);
}
static DEVICE_ATTR_RO(refresh_rate);

static ssize_t late_rows_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%lu\n", READ_ONCE(matrix->refresh.late_rows));
}
static DEVICE_ATTR_RO(late_rows);

static ssize_t bus_errors_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%lu\n", READ_ONCE(matrix->refresh.errors));
}
static DEVICE_ATTR_RO(bus_errors);

static ssize_t rewrite_interval_ms_show(struct device *dev, struct device_attribute *attr,
					char *buf)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%u\n", READ_ONCE(matrix->rewrite_ms));
}

static ssize_t rewrite_interval_ms_store(struct device *dev, struct device_attribute *attr,
					 const char *buf, size_t count)
{
	struct mbi_matrix *matrix = dev_get_drvdata(dev);
	unsigned int ms;
	int ret;

	ret = kstrtouint(buf, 10, &ms);
	if (ret)
		return ret;

	rt_mutex_lock(&matrix->lock);
	WRITE_ONCE(matrix->rewrite_ms, ms);
	mbi_refresh_kick(matrix);
	rt_mutex_unlock(&matrix->lock);

	return count;
}
static DEVICE_ATTR_RW(rewrite_interval_ms);

static struct attribute *mbi_attrs[] = {
	&dev_attr_board.attr,
	&dev_attr_colors.attr,
	&dev_attr_levels.attr,
	&dev_attr_message.attr,
	&dev_attr_message_color.attr,
	&dev_attr_scroll_step_ms.attr,
	&dev_attr_frames_submitted.attr,
	&dev_attr_frames_shown.attr,
	&dev_attr_refresh_rate.attr,
	&dev_attr_late_rows.attr,
	&dev_attr_bus_errors.attr,
	&dev_attr_rewrite_interval_ms.attr,
	NULL
};

static const struct attribute_group mbi_group = {
	.attrs = mbi_attrs,
};

/* Not the driver's dev_groups, which would appear only after the framebuffer. */
int devm_mbi_sysfs_register(struct mbi_matrix *matrix)
{
	struct device *dev = matrix->board->dev;
	int ret;

	ret = devm_device_add_group(dev, &mbi_group);
	if (ret)
		return dev_err_probe(dev, ret, "cannot add the sysfs attributes\n");

	/* Pairs with mbi_sysfs_notify_shown() */
	smp_store_release(&matrix->shown_node,
			  sysfs_get_dirent(dev->kobj.sd, dev_attr_frames_shown.attr.name));

	return 0;
}
