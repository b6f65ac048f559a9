// SPDX-License-Identifier: GPL-2.0-only
/*
 * System sleep for one USB device
 *
 * vhci-hcd refuses to suspend while a device is attached, and the device's
 * model would be frozen with all other programs. So this makes the calls that
 * the PM core would make, for one device and all below it. Write the device's
 * name, such as 1-1, to a parameter.
 */

#include <linux/module.h>
#include <linux/usb.h>

enum labsleep_step { LABSLEEP_SUSPEND, LABSLEEP_RESUME, LABSLEEP_RESET_RESUME };

struct labsleep_search {
	const char *name;
	struct usb_device *found;
};

static int labsleep_call(struct device *dev, bool suspend)
{
	const struct dev_pm_ops *pm = dev->type ? dev->type->pm : NULL;
	int (*callback)(struct device *dev) = NULL;
	int ret = 0;

	if (pm)
		callback = suspend ? pm->suspend : pm->resume;
	if (callback) {
		device_lock(dev);
		ret = callback(dev);
		device_unlock(dev);
	}

	return ret;
}

static int labsleep_suspend(struct device *dev, void *unused)
{
	return device_for_each_child(dev, NULL, labsleep_suspend) ?: labsleep_call(dev, true);
}

static int labsleep_resume(struct device *dev, void *unused)
{
	return labsleep_call(dev, false) ?: device_for_each_child(dev, NULL, labsleep_resume);
}

static int labsleep_match(struct usb_device *udev, void *data)
{
	struct labsleep_search *search = data;

	if (sysfs_streq(dev_name(&udev->dev), search->name))
		search->found = usb_get_dev(udev);

	return !!search->found;
}

static int labsleep_set(const char *name, const struct kernel_param *kp)
{
	enum labsleep_step step = (uintptr_t)kp->arg;
	struct labsleep_search search = { name };
	int ret;

	if (!usb_for_each_dev(&search, labsleep_match))
		return -ENODEV;

	if (step == LABSLEEP_RESET_RESUME)
		search.found->reset_resume = 1;
	if (step == LABSLEEP_SUSPEND)
		ret = labsleep_suspend(&search.found->dev, NULL);
	else
		ret = labsleep_resume(&search.found->dev, NULL);
	usb_put_dev(search.found);

	return ret;
}

static const struct kernel_param_ops labsleep_ops = {
	.set = labsleep_set,
};

module_param_cb(suspend, &labsleep_ops, (void *)LABSLEEP_SUSPEND, 0200);
module_param_cb(resume, &labsleep_ops, (void *)LABSLEEP_RESUME, 0200);
module_param_cb(reset_resume, &labsleep_ops, (void *)LABSLEEP_RESET_RESUME, 0200);

MODULE_AUTHOR("The pixelwire authors");
MODULE_DESCRIPTION("System sleep for one USB device in the pixelwire lab");
MODULE_LICENSE("GPL");
