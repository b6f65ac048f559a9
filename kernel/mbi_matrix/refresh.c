// SPDX-License-Identifier: GPL-2.0-only
/*
 * The thread that drives a board, and the ways to wait for it.
 *
 * Nothing else touches the pins once a board is registered. The thread takes a
 * new picture only between two refreshes, so no scan mixes two pictures.
 */

#include <linux/delay.h>
#include <linux/device.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/math64.h>
#include <linux/sched.h>

#include "matrix.h"

#define MBI_RETRY_MS		100
#define MBI_MEASURE_NS		(NSEC_PER_SEC / 4)
#define MBI_LONGEST_REST_NS	(10 * NSEC_PER_MSEC)
#define MBI_IDLE_VSYNC_US	(USEC_PER_SEC / 60)
/* Enough for a whole sign behind an I2C expander */
#define MBI_WAIT_TIMEOUT	(10 * HZ)

/**
 * struct mbi_job - what the thread is to do next
 * @frame: the number of the frame that this shows
 * @lit: refresh the board, rather than keep it dark
 * @changed: the board has loaded something new
 */
struct mbi_job {
	s64 frame;
	bool lit;
	bool changed;
};

/* Have the thread look at the matrix's state. The caller holds the lock. */
void mbi_refresh_kick(struct mbi_matrix *matrix)
{
	WRITE_ONCE(matrix->kicked, true);
	wake_up(&matrix->wake);
}

static struct mbi_job mbi_take_job(struct mbi_matrix *matrix)
{
	struct mbi_board *board = matrix->board;
	struct mbi_job job = {};

	rt_mutex_lock(&matrix->lock);
	matrix->kicked = false;
	job.frame = atomic64_read(&matrix->submitted);

	if (job.frame && mbi_matrix_is_visible(matrix)) {
		job.changed = matrix->changed;
		if (job.changed) {
			matrix->changed = false;
			matrix->black = mbi_picture_is_black(matrix->picture, &matrix->format);
			board->ops->load(board, matrix->picture, matrix->brightness);
		}
		/* Black needs no scanning, but a sign has to be told. */
		job.lit = !matrix->black || !matrix->scanned;
	}

	if (job.lit)
		WRITE_ONCE(matrix->driving, true);
	rt_mutex_unlock(&matrix->lock);

	return job;
}

static void mbi_report_shown(struct mbi_matrix *matrix, s64 frame)
{
	if (atomic64_xchg(&matrix->shown, frame) != frame)
		mbi_sysfs_notify_shown(matrix);
	wake_up_all(&matrix->progress);
}

static int mbi_start_board(struct mbi_matrix *matrix)
{
	struct mbi_refresh *refresh = &matrix->refresh;
	struct mbi_board *board = matrix->board;
	int ret = board->ops->start ? board->ops->start(board) : 0;

	refresh->started = true;
	refresh->due = ktime_get();
	refresh->rewritten_at = refresh->due;
	refresh->counted_since = 0;

	return ret;
}

static void mbi_stop_board(struct mbi_matrix *matrix)
{
	struct mbi_board *board = matrix->board;

	if (matrix->refresh.started)
		board->ops->stop(board);

	matrix->refresh.started = false;
	WRITE_ONCE(matrix->refresh.centihertz, 0);
	WRITE_ONCE(matrix->driving, false);
}

static ktime_t mbi_next_rewrite(struct mbi_matrix *matrix)
{
	unsigned int ms = READ_ONCE(matrix->rewrite_ms);

	return ms ? ktime_add_ms(matrix->refresh.rewritten_at, ms) : KTIME_MAX;
}

static void mbi_measure_rate(struct mbi_refresh *refresh, ktime_t now)
{
	s64 elapsed = ktime_sub(now, refresh->counted_since);

	refresh->counted++;
	if (refresh->counted_since) {
		if (elapsed < MBI_MEASURE_NS)
			return;
		WRITE_ONCE(refresh->centihertz,
			   DIV64_U64_ROUND_CLOSEST(100ULL * NSEC_PER_SEC * refresh->counted,
						   elapsed));
	}

	refresh->counted_since = now;
	refresh->counted = 0;
}

/**
 * mbi_board_row_done() - note that one row of a scan has had its light
 * @board: the board, from within its refresh operation
 */
void mbi_board_row_done(struct mbi_board *board)
{
	struct mbi_refresh *refresh = &board->matrix->refresh;
	u32 share = board->scan_ns / board->scan_rows;
	ktime_t now = ktime_get();

	if (ktime_sub(now, refresh->row_began) > share + share / 2)
		WRITE_ONCE(refresh->late_rows, refresh->late_rows + 1);
	refresh->row_began = now;
}

static int mbi_refresh_board(struct mbi_matrix *matrix, bool changed)
{
	struct mbi_refresh *refresh = &matrix->refresh;
	struct mbi_board *board = matrix->board;
	bool rewrite;
	ktime_t now;
	int ret;

	if (!refresh->started) {
		ret = mbi_start_board(matrix);
		if (ret)
			return ret;
		changed = true;
	}

	now = ktime_get();
	rewrite = now >= mbi_next_rewrite(matrix);
	if (!matrix->scanned && !changed && !rewrite)
		return 0;

	if (matrix->scanned)
		mbi_measure_rate(refresh, now);
	refresh->row_began = refresh->due;

	ret = board->ops->refresh(board, rewrite);
	if (ret)
		return ret;

	if (rewrite)
		refresh->rewritten_at = ktime_get();
	WRITE_ONCE(refresh->count, refresh->count + 1);

	return 0;
}

static void mbi_sleep_until_kicked(struct mbi_matrix *matrix, ktime_t limit)
{
	long timeout = MAX_SCHEDULE_TIMEOUT;

	if (limit != KTIME_MAX)
		timeout = msecs_to_jiffies(clamp_t(s64, ktime_ms_delta(limit, ktime_get()) + 1,
						   1, INT_MAX));

	wait_event_idle_timeout(matrix->wake, READ_ONCE(matrix->kicked) || kthread_should_stop(),
				timeout);
}

static void mbi_sleep_until_next_scan(struct mbi_matrix *matrix)
{
	struct mbi_refresh *refresh = &matrix->refresh;
	u32 scan_ns = matrix->board->scan_ns;
	ktime_t now = ktime_get();
	s64 overrun;

	refresh->due = ktime_add_ns(refresh->due, scan_ns);
	overrun = ktime_sub(now, refresh->due);

	/*
	 * Lost time is not made up, as that would flash. And the further a board is
	 * from its rate the longer it rests, so that it cannot starve the system.
	 */
	if (overrun > 0)
		refresh->due = ktime_add_ns(now, min_t(s64, overrun >> 2, MBI_LONGEST_REST_NS));

	set_current_state(TASK_IDLE);
	schedule_hrtimeout(&refresh->due, HRTIMER_MODE_ABS);
}

static void mbi_recover(struct mbi_matrix *matrix, int error)
{
	mbi_stop_board(matrix);
	WRITE_ONCE(matrix->refresh.errors, matrix->refresh.errors + 1);
	wake_up_all(&matrix->progress);
	dev_err_ratelimited(matrix->board->dev, "refresh failed (%pe), dark until it works again\n",
			    ERR_PTR(error));
	schedule_timeout_idle(msecs_to_jiffies(MBI_RETRY_MS));
}

static int mbi_refresh_thread(void *data)
{
	struct mbi_matrix *matrix = data;

	while (!kthread_should_stop()) {
		struct mbi_job job = mbi_take_job(matrix);
		int ret = 0;

		if (job.lit)
			ret = mbi_refresh_board(matrix, job.changed);
		else
			mbi_stop_board(matrix);

		if (ret) {
			mbi_recover(matrix, ret);
			continue;
		}

		mbi_report_shown(matrix, job.frame);

		if (!job.lit)
			mbi_sleep_until_kicked(matrix, KTIME_MAX);
		else if (matrix->scanned)
			mbi_sleep_until_next_scan(matrix);
		else
			mbi_sleep_until_kicked(matrix, mbi_next_rewrite(matrix));
		cond_resched();
	}

	mbi_stop_board(matrix);

	return 0;
}

static bool mbi_dark_settled(struct mbi_matrix *matrix)
{
	/* Someone else may have asked for light again in the meantime. */
	return !READ_ONCE(matrix->driving) ||
	       (!READ_ONCE(matrix->halt) && READ_ONCE(matrix->brightness));
}

/* Wait for the thread to obey a halt, or a brightness of 0. */
int mbi_refresh_wait_dark(struct mbi_matrix *matrix)
{
	if (!wait_event_timeout(matrix->progress, mbi_dark_settled(matrix), MBI_WAIT_TIMEOUT))
		return -ETIMEDOUT;

	return 0;
}

/**
 * struct mbi_vsync - where the thread stood when a wait began
 * @frame: the newest frame submitted
 * @count: refreshes that had succeeded
 * @errors: refreshes that had failed
 */
struct mbi_vsync {
	s64 frame;
	unsigned long count;
	unsigned long errors;
};

static int mbi_vsync_status(struct mbi_matrix *matrix, const struct mbi_vsync *from)
{
	if (READ_ONCE(matrix->halt) & MBI_HALT_GONE)
		return -ENODEV;
	if (READ_ONCE(matrix->refresh.errors) != from->errors)
		return -EIO;
	if (atomic64_read(&matrix->shown) < from->frame)
		return -EINPROGRESS;
	if (matrix->scanned && READ_ONCE(matrix->driving) &&
	    READ_ONCE(matrix->refresh.count) == from->count)
		return -EINPROGRESS;

	return 0;
}

int mbi_refresh_wait_vsync(struct mbi_matrix *matrix)
{
	struct mbi_vsync from = {
		.frame = atomic64_read(&matrix->submitted),
		.count = READ_ONCE(matrix->refresh.count),
		.errors = READ_ONCE(matrix->refresh.errors),
	};
	int status;
	long left;

	left = wait_event_interruptible_timeout(matrix->progress,
						mbi_vsync_status(matrix, &from) != -EINPROGRESS,
						MBI_WAIT_TIMEOUT);
	if (left <= 0)
		return left ?: -ETIMEDOUT;

	status = mbi_vsync_status(matrix, &from);
	if (status && status != -EINPROGRESS)
		return status;

	/* With no refresh to pace it, a drawing loop would spin. */
	if (READ_ONCE(matrix->refresh.count) == from.count)
		usleep_range(MBI_IDLE_VSYNC_US, MBI_IDLE_VSYNC_US + 100);

	return 0;
}

static void mbi_refresh_stop(void *data)
{
	struct mbi_matrix *matrix = data;

	mbi_matrix_set_halt(matrix, MBI_HALT_GONE, true);
	kthread_stop(matrix->thread);
	wake_up_all(&matrix->progress);
}

int devm_mbi_refresh_start(struct mbi_matrix *matrix)
{
	struct device *dev = matrix->board->dev;

	matrix->thread = kthread_run(mbi_refresh_thread, matrix, "mbi/%s", dev_name(dev));
	if (IS_ERR(matrix->thread))
		return dev_err_probe(dev, PTR_ERR(matrix->thread), "cannot start the thread\n");

	if (matrix->scanned)
		sched_set_fifo(matrix->thread);

	return devm_add_action_or_reset(dev, mbi_refresh_stop, matrix);
}
