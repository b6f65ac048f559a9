/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The core's own state, shared by its files and hidden from the boards.
 */
#ifndef MBI_MATRIX_H
#define MBI_MATRIX_H

#include <linux/atomic.h>
#include <linux/bits.h>
#include <linux/kref.h>
#include <linux/ktime.h>
#include <linux/rtmutex.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "board.h"

/* Reasons to stay dark whatever the picture */
#define MBI_HALT_BLANK		BIT(0)
#define MBI_HALT_SUSPEND	BIT(1)
#define MBI_HALT_GONE		BIT(2)

#define MBI_MESSAGE_MAX		1024

/**
 * struct mbi_message - text that the kernel shows by itself
 * @active: the picture is the message's, not the framebuffer's
 * @utf8: the text as it was written
 * @glyphs: the text as font indices
 * @text: what to draw
 * @step_ms: the time to scroll by one character, or 0
 * @moved_at: when the text was due at its present offset
 * @scroll: moves it on
 */
struct mbi_message {
	bool active;
	char utf8[MBI_MESSAGE_MAX + 1];
	u8 glyphs[MBI_MESSAGE_MAX];
	struct mbi_text text;
	unsigned int step_ms;
	ktime_t moved_at;
	struct delayed_work scroll;
};

/**
 * struct mbi_refresh - the state of the thread, which alone writes to it
 * @started: the board is between its start and stop operations
 * @due: when the present scan should have begun
 * @row_began: when the present row should have begun
 * @rewritten_at: when the chips were last written in full
 * @counted_since: the start of the present measurement of the rate
 * @counted: scans since then
 * @centihertz: the last measurement
 * @count: refreshes that succeeded
 * @errors: refreshes that failed
 * @late_rows: rows that took too long
 */
struct mbi_refresh {
	bool started;
	ktime_t due;
	ktime_t row_began;
	ktime_t rewritten_at;
	ktime_t counted_since;
	unsigned int counted;
	unsigned int centihertz;
	unsigned long count;
	unsigned long errors;
	unsigned long late_rows;
};

/**
 * struct mbi_matrix - one matrix
 * @ref: one for the device and one for the framebuffer, which can outlive it
 * @board: valid only while the device is bound
 * @format: a copy of the board's that stays valid
 * @scanned: the board shows nothing unless it is refreshed all the time
 * @lock: guards the members from here to @message. Never held over I/O or a
 *	user access, and lends the scan's priority to its holder.
 * @picture: the newest frame
 * @brightness: from 0 to MBI_MAX_BRIGHTNESS
 * @halt: MBI_HALT_* flags
 * @changed: the board has yet to load @picture or @brightness
 * @black: the picture that the board has loaded is all black
 * @kicked: the thread has yet to look at the members above
 * @driving: the LEDs may be lit. Cleared without the lock, once they are dark.
 * @message: the message
 * @rewrite_ms: the time between rewrites, or 0
 * @submitted: the number of the newest frame
 * @shown: the number of the newest frame shown
 * @wake: where the thread waits
 * @progress: where others wait for the thread
 * @thread: the thread
 * @refresh: its state
 * @shown_node: the frames_shown attribute, once it exists
 * @fb: the framebuffer, valid only while the device is bound
 * @fb_registered: it has become /dev/fbN
 */
struct mbi_matrix {
	struct kref ref;
	struct mbi_board *board;
	struct mbi_format format;
	bool scanned;

	struct rt_mutex lock;
	u32 *picture;
	unsigned int brightness;
	unsigned int halt;
	bool changed;
	bool black;
	bool kicked;
	bool driving;
	struct mbi_message message;

	unsigned int rewrite_ms;
	atomic64_t submitted;
	atomic64_t shown;
	wait_queue_head_t wake;
	wait_queue_head_t progress;
	struct task_struct *thread;
	struct mbi_refresh refresh;

	struct kernfs_node *shown_node;
	struct fb_info *fb;
	bool fb_registered;
};

static inline bool mbi_matrix_is_visible(const struct mbi_matrix *matrix)
{
	return !matrix->halt && matrix->brightness;
}

/* core.c */
void mbi_matrix_put(struct mbi_matrix *matrix);
void mbi_matrix_submit(struct mbi_matrix *matrix, bool changed);
int mbi_matrix_set_halt(struct mbi_matrix *matrix, unsigned int reason, bool halt);

/* fbdev.c */
int devm_mbi_fbdev_init(struct mbi_matrix *matrix);
int mbi_fbdev_register(struct mbi_matrix *matrix);
void mbi_fbdev_flush(struct mbi_matrix *matrix);

/* message.c */
int devm_mbi_message_init(struct mbi_matrix *matrix);
int mbi_message_set(struct mbi_matrix *matrix, const char *utf8, size_t size);
void mbi_message_set_color(struct mbi_matrix *matrix, u32 color);
void mbi_message_reschedule(struct mbi_matrix *matrix);
bool mbi_message_end(struct mbi_matrix *matrix);

/* refresh.c */
int devm_mbi_refresh_start(struct mbi_matrix *matrix);
void mbi_refresh_kick(struct mbi_matrix *matrix);
int mbi_refresh_wait_dark(struct mbi_matrix *matrix);
int mbi_refresh_wait_vsync(struct mbi_matrix *matrix);

/* sysfs.c */
int devm_mbi_sysfs_register(struct mbi_matrix *matrix);
void mbi_sysfs_notify_shown(struct mbi_matrix *matrix);

#endif
