// SPDX-License-Identifier: GPL-2.0-only
/*
 * SMI2021: the isochronous stream
 *
 * Video and audio share one endpoint. It runs, and has memory, while either
 * of them is wanted.
 */

#include <linux/delay.h>
#include <linux/ktime.h>
#include <linux/slab.h>

#include "smi2021.h"

#define SMI2021_URB_BYTES	(SMI2021_URB_PACKETS * SMI2021_PACKET_BYTES)

/* Longer than the clock can be wrong, to tell old chunks from new by time */
#define SMI2021_AUDIO_REST_US	15000

static int smi2021_submit(struct smi2021_transfer *transfer, gfp_t gfp)
{
	transfer->submitted = ktime_get_ns();

	return usb_submit_urb(transfer->urb, gfp);
}

static bool smi2021_audio_adrift(const struct smi2021 *smi)
{
	return smi->demux.samples && smi->samples.state == SMI2021_SAMPLES_ADRIFT;
}

static void smi2021_parse(struct smi2021_transfer *transfer, s64 completed)
{
	struct smi2021 *smi = transfer->smi;
	struct urb *urb = transfer->urb;
	unsigned int i;
	s64 time;

	if (!smi2021_clock_advance(&smi->clock, SMI2021_URB_PACKETS,
				   transfer->submitted, completed))
		smi->samples.state = SMI2021_SAMPLES_ADRIFT;

	time = smi->clock.start;
	if (smi->demux.frames)
		smi2021_frames_poll(smi->demux.frames, time);
	if (smi->demux.samples)
		smi2021_samples_poll(smi->demux.samples, time);

	for (i = 0; i < SMI2021_URB_PACKETS; i++, time += SMI2021_MICROFRAME_NS) {
		const struct usb_iso_packet_descriptor *packet = &urb->iso_frame_desc[i];

		if (packet->status || packet->actual_length > SMI2021_PACKET_BYTES)
			smi2021_demux_bad_packet(&smi->demux, time);
		else
			smi2021_demux_packet(&smi->demux,
					     urb->transfer_buffer + i * SMI2021_PACKET_BYTES,
					     packet->actual_length, time);
	}
}

static void smi2021_complete(struct urb *urb)
{
	struct smi2021_transfer *transfer = urb->context;
	struct smi2021 *smi = transfer->smi;
	s64 now = ktime_get_ns();
	unsigned long flags;
	int ret;

	/* Any other error is in the packets too, and passes. */
	if (urb->status == -ENOENT || urb->status == -ECONNRESET ||
	    urb->status == -ESHUTDOWN || urb->status == -ENODEV)
		return;

	spin_lock_irqsave(&smi->data_lock, flags);
	if (smi->streaming) {
		smi2021_parse(transfer, now);

		ret = smi2021_submit(transfer, GFP_ATOMIC);
		if (ret && ret != -ENODEV) {
			dev_warn_ratelimited(smi->dev, "cannot resubmit a transfer: %pe\n",
					     ERR_PTR(ret));
			smi->starved = true;
		}

		if (smi->starved || smi2021_audio_adrift(smi))
			queue_work(system_freezable_wq, &smi->repair_work);
	}
	spin_unlock_irqrestore(&smi->data_lock, flags);
}

static struct urb *smi2021_alloc_urb(struct smi2021_transfer *transfer)
{
	struct usb_device *udev = transfer->smi->udev;
	struct urb *urb = usb_alloc_urb(SMI2021_URB_PACKETS, GFP_KERNEL);
	unsigned int i;

	if (!urb)
		return NULL;

	/* Coherent memory is uncached on most ARM boards, and slow to copy from. */
	urb->transfer_buffer = kzalloc(SMI2021_URB_BYTES,
				       GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN);
	if (!urb->transfer_buffer) {
		usb_free_urb(urb);
		return NULL;
	}

	urb->dev = udev;
	urb->pipe = usb_rcvisocpipe(udev, SMI2021_ENDPOINT & USB_ENDPOINT_NUMBER_MASK);
	urb->transfer_flags = URB_ISO_ASAP | URB_FREE_BUFFER;
	urb->transfer_buffer_length = SMI2021_URB_BYTES;
	urb->number_of_packets = SMI2021_URB_PACKETS;
	urb->interval = 1;
	urb->complete = smi2021_complete;
	urb->context = transfer;
	for (i = 0; i < SMI2021_URB_PACKETS; i++) {
		urb->iso_frame_desc[i].offset = i * SMI2021_PACKET_BYTES;
		urb->iso_frame_desc[i].length = SMI2021_PACKET_BYTES;
	}

	return urb;
}

static int smi2021_set_alt(struct smi2021 *smi, int alt)
{
	int ret;

	if (smi->unplugged)
		return -ENODEV;

	ret = usb_set_interface(smi->udev, smi->intf->altsetting->desc.bInterfaceNumber, alt);
	if (ret && ret != -ENODEV && ret != -ESHUTDOWN)
		dev_err_ratelimited(smi->dev, "cannot select alternate setting %d: %pe\n",
				    alt, ERR_PTR(ret));

	return ret;
}

static void smi2021_stop(struct smi2021 *smi)
{
	unsigned int i;

	spin_lock_irq(&smi->data_lock);
	smi->streaming = false;
	spin_unlock_irq(&smi->data_lock);

	for (i = 0; i < SMI2021_URBS; i++) {
		usb_kill_urb(smi->transfers[i].urb);
		usb_free_urb(smi->transfers[i].urb);
		smi->transfers[i].urb = NULL;
	}

	smi2021_set_mode(smi, SMI2021_MODE_STANDBY);
	smi2021_set_alt(smi, SMI2021_ALT_IDLE);
}

static int smi2021_start(struct smi2021 *smi)
{
	unsigned int i;
	int ret = -ENOMEM;

	for (i = 0; i < SMI2021_URBS; i++) {
		smi->transfers[i].smi = smi;
		smi->transfers[i].urb = smi2021_alloc_urb(&smi->transfers[i]);
		if (!smi->transfers[i].urb)
			goto err_stop;
	}

	/* The mode decides what the alternate setting starts, audio included. */
	ret = smi2021_set_mode(smi, SMI2021_MODE_VIDEO) ?:
	      smi2021_set_alt(smi, SMI2021_ALT_VIDEO) ?:
	      smi2021_bridge_write(smi, SMI2021_REG_AUDIO, SMI2021_AUDIO_OFF) ?:
	      smi2021_bridge_write(smi, SMI2021_REG_VIDEO, SMI2021_VIDEO_RUN);
	if (ret)
		goto err_stop;

	spin_lock_irq(&smi->data_lock);
	memset(&smi->clock, 0, sizeof(smi->clock));
	smi->samples.state = SMI2021_SAMPLES_ADRIFT;
	smi->starved = false;
	smi->streaming = true;
	spin_unlock_irq(&smi->data_lock);

	for (i = 0; i < SMI2021_URBS; i++) {
		ret = smi2021_submit(&smi->transfers[i], GFP_KERNEL);
		if (ret)
			goto err_stop;
	}

	return 0;

err_stop:
	if (ret == -ENOSPC)
		dev_err_ratelimited(smi->dev,
				    "not enough USB bandwidth: give the grabber a bus of its own\n");
	smi2021_stop(smi);

	return ret == -ENOSPC || ret == -ENOMEM || ret == -ENODEV ? ret : -EIO;
}

/* Only the first sample after switching on is known to be a left one. */
static int smi2021_restart_audio(struct smi2021 *smi)
{
	int ret;

	ret = smi2021_bridge_write(smi, SMI2021_REG_AUDIO, SMI2021_AUDIO_OFF);
	if (ret)
		return ret;

	usleep_range(SMI2021_AUDIO_REST_US, SMI2021_AUDIO_REST_US + 1000);

	spin_lock_irq(&smi->data_lock);
	smi2021_samples_restart(&smi->samples, ktime_get_ns());
	spin_unlock_irq(&smi->data_lock);

	ret = smi2021_bridge_write(smi, SMI2021_REG_AUDIO, SMI2021_AUDIO_48K_S32);
	if (ret) {
		/* The next transfer to complete will ask for another try. */
		spin_lock_irq(&smi->data_lock);
		smi->samples.state = SMI2021_SAMPLES_ADRIFT;
		spin_unlock_irq(&smi->data_lock);
	}

	return ret;
}

/* Bring the device into line with what is wanted of it. */
static int smi2021_update(struct smi2021 *smi)
{
	bool wanted = !smi->paused && (smi->demux.frames || smi->demux.samples);
	bool starved, adrift;
	int ret;

	lockdep_assert_held(&smi->stream_lock);

	spin_lock_irq(&smi->data_lock);
	starved = smi->starved;
	spin_unlock_irq(&smi->data_lock);

	if (smi->streaming && (!wanted || starved))
		smi2021_stop(smi);
	if (!wanted)
		return smi->unplugged ? -ENODEV : 0;

	if (!smi->streaming) {
		ret = smi2021_start(smi);
		if (ret)
			return ret;
	}

	spin_lock_irq(&smi->data_lock);
	adrift = smi2021_audio_adrift(smi);
	spin_unlock_irq(&smi->data_lock);

	return adrift ? smi2021_restart_audio(smi) : 0;
}

/* Tell the readers that nothing more will come until they start again. */
static void smi2021_fail_readers(struct smi2021 *smi)
{
	lockdep_assert_held(&smi->stream_lock);

	if (smi->demux.frames)
		vb2_queue_error(&smi->queue);
	if (smi->demux.samples)
		smi2021_audio_fail(smi);
}

/* As smi2021_update(), where there is no caller to return an error to */
static void smi2021_update_or_fail(struct smi2021 *smi)
{
	if (smi2021_update(smi) && !smi->streaming)
		smi2021_fail_readers(smi);
}

static void smi2021_repair(struct work_struct *work)
{
	struct smi2021 *smi = container_of(work, struct smi2021, repair_work);

	mutex_lock(&smi->stream_lock);
	smi2021_update_or_fail(smi);
	mutex_unlock(&smi->stream_lock);
}

static int smi2021_route(struct smi2021 *smi, struct smi2021_frames *frames,
			 struct smi2021_samples *samples)
{
	spin_lock_irq(&smi->data_lock);
	smi->demux.frames = frames;
	smi->demux.samples = samples;
	spin_unlock_irq(&smi->data_lock);

	return smi2021_update(smi);
}

/* Feed @frames with video from now on. NULL ends that, even if it fails. */
int smi2021_stream_video(struct smi2021 *smi, struct smi2021_frames *frames)
{
	int ret;

	mutex_lock(&smi->stream_lock);
	ret = smi2021_route(smi, frames, smi->demux.samples);
	if (ret)
		smi2021_route(smi, NULL, smi->demux.samples);
	mutex_unlock(&smi->stream_lock);

	return ret;
}

/* Feed @samples with audio from now on. NULL ends that, even if it fails. */
int smi2021_stream_audio(struct smi2021 *smi, struct smi2021_samples *samples)
{
	int ret;

	mutex_lock(&smi->stream_lock);
	if (!samples && smi->demux.samples && smi->streaming)
		smi2021_bridge_write(smi, SMI2021_REG_AUDIO, SMI2021_AUDIO_OFF);
	ret = smi2021_route(smi, smi->demux.frames, samples);
	if (ret)
		smi2021_route(smi, smi->demux.frames, NULL);
	mutex_unlock(&smi->stream_lock);

	return ret;
}

/* Stop the device but keep the readers, who will see a hole in the stream. */
void smi2021_stream_pause(struct smi2021 *smi)
{
	mutex_lock(&smi->stream_lock);
	smi->paused = true;
	smi2021_update(smi);
	mutex_unlock(&smi->stream_lock);
}

void smi2021_stream_resume(struct smi2021 *smi)
{
	mutex_lock(&smi->stream_lock);
	smi->paused = false;
	smi2021_update_or_fail(smi);
	mutex_unlock(&smi->stream_lock);
}

/* After this, files that are still open no longer reach the device. */
void smi2021_stream_shutdown(struct smi2021 *smi)
{
	smi2021_stream_pause(smi);

	mutex_lock(&smi->lock);
	mutex_lock(&smi->stream_lock);
	mutex_lock(&smi->io_lock);
	smi->unplugged = true;
	mutex_unlock(&smi->io_lock);
	smi2021_fail_readers(smi);
	mutex_unlock(&smi->stream_lock);
	mutex_unlock(&smi->lock);

	cancel_work_sync(&smi->repair_work);
}

void smi2021_stream_init(struct smi2021 *smi)
{
	mutex_init(&smi->stream_lock);
	spin_lock_init(&smi->data_lock);
	INIT_WORK(&smi->repair_work, smi2021_repair);
}
