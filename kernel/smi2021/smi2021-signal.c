// SPDX-License-Identifier: GPL-2.0-only
/*
 * SMI2021: what is on the input, and events when that changes
 */

#include <media/v4l2-event.h>

#include "smi2021.h"

/* The bridge has no interrupt, so the signal is polled for those who ask. */
#define SMI2021_WATCH_MS	200

/* The decoder tells only 50 Hz from 60 Hz. */
int smi2021_detect(struct smi2021 *smi, v4l2_std_id *std)
{
	int status = smi2021_decoder_status(smi);

	if (status < 0)
		return status;

	if (status & SMI2021_STATUS_UNLOCKED)
		*std = V4L2_STD_UNKNOWN;
	else
		*std = status & SMI2021_STATUS_60HZ ? V4L2_STD_525_60 : V4L2_STD_625_50;

	return 0;
}

static void smi2021_watch_later(struct smi2021 *smi)
{
	queue_delayed_work(system_freezable_wq, &smi->watch_work,
			   msecs_to_jiffies(SMI2021_WATCH_MS));
}

static void smi2021_watch(struct work_struct *work)
{
	struct smi2021 *smi = container_of(work, struct smi2021, watch_work.work);
	struct v4l2_event event = {
		.type = V4L2_EVENT_SOURCE_CHANGE,
		.u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION,
	};
	v4l2_std_id detected;

	mutex_lock(&smi->lock);
	if (!smi->paused && !smi2021_detect(smi, &detected) &&
	    detected != smi->watched_std) {
		smi->watched_std = detected;
		event.id = smi->input;
		v4l2_event_queue(&smi->vdev, &event);
	}
	mutex_unlock(&smi->lock);

	if (atomic_read(&smi->watchers))
		smi2021_watch_later(smi);
}

static int smi2021_add_watcher(struct v4l2_subscribed_event *sev, unsigned int elems)
{
	struct smi2021 *smi = video_get_drvdata(sev->fh->vdev);

	if (atomic_inc_return(&smi->watchers) == 1) {
		smi2021_detect(smi, &smi->watched_std);
		smi2021_watch_later(smi);
	}

	return 0;
}

static void smi2021_del_watcher(struct v4l2_subscribed_event *sev)
{
	struct smi2021 *smi = video_get_drvdata(sev->fh->vdev);

	atomic_dec(&smi->watchers);
}

static const struct v4l2_subscribed_event_ops smi2021_watcher_ops = {
	.add = smi2021_add_watcher,
	.del = smi2021_del_watcher,
};

int smi2021_subscribe_event(struct v4l2_fh *fh, const struct v4l2_event_subscription *sub)
{
	struct smi2021 *smi = video_get_drvdata(fh->vdev);

	if (sub->type != V4L2_EVENT_SOURCE_CHANGE)
		return v4l2_ctrl_subscribe_event(fh, sub);
	if (sub->id >= smi->board->num_inputs)
		return -EINVAL;

	return v4l2_event_subscribe(fh, sub, 1, &smi2021_watcher_ops);
}

void smi2021_signal_init(struct smi2021 *smi)
{
	INIT_DELAYED_WORK(&smi->watch_work, smi2021_watch);
}
