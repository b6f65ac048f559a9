// SPDX-License-Identifier: GPL-2.0-only
/*
 * SMI2021: BT.656 bytes to frames
 *
 * After a start code (SAV) a line's samples are copied to their row unseen.
 * The line counts only if an end code (EAV) and the next SAV follow at exactly
 * the right place. If not, its bytes are searched for the SAV that a short
 * line hides, and parsing goes on from there. No byte is searched twice.
 */

#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "smi2021-frames.h"

/* A line's kind: bits 6 and 5 of its codes */
#define SMI2021_KIND(code)	(((code) >> 5) & 3)
#define SMI2021_KIND_BLANK	1
#define SMI2021_KIND_FLAG(kind)	((kind) >> 1)
#define SMI2021_NO_FLAG		2

#define SMI2021_CODE_BYTES	4

/* Tapes and consoles stray from the nominal field length by a few lines. */
#define SMI2021_SLACK_LINES	8
/* Less is noise, and not worth painting a whole buffer black for. */
#define SMI2021_MIN_LINES	64
/* The longest loss whose size is worked out from where the next SAV falls */
#define SMI2021_MAX_LOST_CHUNKS	12
/* Frame periods without a frame before the reader is handed an empty one */
#define SMI2021_PATIENCE	5

/* What precedes a line of each kind: the EAV already has the line's flags. */
static const u8 smi2021_codes[4][2 * SMI2021_CODE_BYTES] = {
	{ 0xff, 0x00, 0x00, 0x9d, 0xff, 0x00, 0x00, 0x80 },
	{ 0xff, 0x00, 0x00, 0xb6, 0xff, 0x00, 0x00, 0xab },
	{ 0xff, 0x00, 0x00, 0xda, 0xff, 0x00, 0x00, 0xc7 },
	{ 0xff, 0x00, 0x00, 0xf1, 0xff, 0x00, 0x00, 0xec },
};

static const u8 smi2021_black[SMI2021_WIDTH][2] = {
	[0 ... SMI2021_WIDTH - 1] = { 0x80, 0x10 },
};

static u8 *smi2021_row(struct smi2021_frames *f, unsigned int field,
		       unsigned int index)
{
	size_t row = 2 * index + (field ^ f->bottom_first);

	return f->frame.data + row * SMI2021_ROW_BYTES;
}

static void smi2021_pad(struct smi2021_frames *f, unsigned int field,
			unsigned int end)
{
	while (f->written[field] < end)
		memcpy(smi2021_row(f, field, f->written[field]++),
		       smi2021_black, SMI2021_ROW_BYTES);
}

/* Move the current line out of the frame's buffer. */
static void smi2021_withdraw_line(struct smi2021_frames *f)
{
	if (f->line != f->spare)
		memcpy(f->spare, f->line,
		       min_t(size_t, f->fill, SMI2021_ROW_BYTES));
	f->line = f->spare;
	f->row = NULL;
}

static void smi2021_open_frame(struct smi2021_frames *f, s64 time, bool damaged)
{
	f->open = true;
	f->frame.data = f->ops->peek(f);
	f->frame.time = f->started ? max(time, f->last_time + 1) : time;
	f->frame.damaged = damaged;
	f->lines = 0;
	f->written[0] = 0;
	f->written[1] = 0;
}

static void smi2021_deliver_frame(struct smi2021_frames *f)
{
	u64 elapsed = f->frame.time - f->last_time;
	u32 periods = div_u64(elapsed + f->period / 2, f->period);

	if (f->started)
		f->frame.sequence += max(periods, 1U);
	f->started = true;
	f->last_time = f->frame.time;
	f->open = false;

	if (!f->frame.data) {
		f->missed++;
		return;
	}

	if (f->frame.damaged)
		f->damaged++;
	else
		f->whole++;

	smi2021_pad(f, 0, f->field_rows);
	smi2021_pad(f, 1, f->field_rows);
	f->ops->done(f, &f->frame);
}

static void smi2021_close_frame(struct smi2021_frames *f, bool damaged)
{
	smi2021_withdraw_line(f);
	f->frame.damaged |= damaged;
	if (f->open && f->lines >= SMI2021_MIN_LINES)
		smi2021_deliver_frame(f);
	f->open = false;
}

/* Has more time passed than a field of either system can take? */
static bool smi2021_field_overdue(const struct smi2021_frames *f)
{
	return f->now - f->field_time > f->period - f->period / 4;
}

static void smi2021_begin_field(struct smi2021_frames *f, unsigned int flag,
				bool after_loss)
{
	bool overdue = smi2021_field_overdue(f);

	/* Without interlace F stands still, and fields are paired as they come. */
	f->field = flag == f->flag && !overdue ? !f->field : flag ^ f->bottom_first;
	f->flag = flag;
	f->field_time = f->now;
	f->index = 0;

	if (!f->field || overdue)
		smi2021_close_frame(f, true);

	/* Every stream starts in mid-field; that is no frame to report. */
	if (!f->field && (f->started || !after_loss))
		smi2021_open_frame(f, f->now, false);

	f->frame.damaged |= after_loss;
}

static void smi2021_end_field(struct smi2021_frames *f)
{
	if (f->index + SMI2021_SLACK_LINES < f->field_rows ||
	    f->index > f->field_rows + SMI2021_SLACK_LINES ||
	    smi2021_field_overdue(f))
		f->frame.damaged = true;

	if (f->field)
		smi2021_close_frame(f, false);
}

static void smi2021_change_kind(struct smi2021_frames *f, unsigned int kind,
				bool after_loss)
{
	if (!(f->kind & SMI2021_KIND_BLANK))
		smi2021_end_field(f);
	if (!(kind & SMI2021_KIND_BLANK))
		smi2021_begin_field(f, SMI2021_KIND_FLAG(kind), after_loss);
	f->kind = kind;
}

static u8 *smi2021_next_row(struct smi2021_frames *f)
{
	if (f->kind & SMI2021_KIND_BLANK || !f->open || !f->frame.data ||
	    f->index >= f->field_rows)
		return NULL;

	return smi2021_row(f, f->field, f->index);
}

/*
 * How many lines lay between two SAVs that arrived @bytes apart? Data is lost
 * by the chunk, and only one small number of chunks makes up whole lines. So
 * the rows below a lost packet still land where they belong.
 */
static unsigned int smi2021_lines_spanned(unsigned int bytes)
{
	unsigned int lost;

	for (lost = 0; lost <= SMI2021_MAX_LOST_CHUNKS; lost++) {
		unsigned int sent = bytes + lost * SMI2021_PAYLOAD_BYTES;

		if (sent % SMI2021_LINE_BYTES == 0)
			return sent / SMI2021_LINE_BYTES;
	}

	return bytes / SMI2021_LINE_BYTES + 1;
}

/* Return the offset just past the last SAV in the spare line, or 0. */
static unsigned int smi2021_find_last_sav(const struct smi2021_frames *f)
{
	const u8 *first = f->spare + max(f->searched, SMI2021_CODE_BYTES - 1U);
	const u8 *code;

	for (code = f->spare + SMI2021_LINE_BYTES - 1; code >= first; code--)
		if (code[-3] == 0xff && !code[-2] && !code[-1] &&
		    *code == smi2021_codes[SMI2021_KIND(*code)][7])
			return code + 1 - f->spare;

	return 0;
}

static void smi2021_resync(struct smi2021_frames *f)
{
	unsigned int used;

	smi2021_withdraw_line(f);
	if (!(f->kind & SMI2021_KIND_BLANK))
		f->frame.damaged = true;

	used = smi2021_find_last_sav(f);
	f->synced = used;
	if (f->synced) {
		unsigned int kind = SMI2021_KIND(f->spare[used - 1]);

		f->index += smi2021_lines_spanned(f->stray + used);
		f->stray = 0;
		if (kind != f->kind || smi2021_field_overdue(f))
			smi2021_change_kind(f, kind, true);
		f->row = smi2021_next_row(f);
	} else {
		/* The last three bytes may be the beginning of a code. */
		used = SMI2021_LINE_BYTES - (SMI2021_CODE_BYTES - 1);
		f->stray += used;
	}

	f->fill = SMI2021_LINE_BYTES - used;
	f->searched = f->fill;
	memmove(f->spare, f->spare + used, f->fill);
}

static void smi2021_end_line(struct smi2021_frames *f)
{
	unsigned int kind = SMI2021_KIND(f->spare[SMI2021_LINE_BYTES - 1]);

	if (!f->synced || memcmp(f->spare + SMI2021_ROW_BYTES,
				 smi2021_codes[kind], sizeof(*smi2021_codes))) {
		smi2021_resync(f);
		return;
	}

	if (f->row) {
		if (f->line != f->row)
			memcpy(f->row, f->line, SMI2021_ROW_BYTES);
		smi2021_pad(f, f->field, f->index);
		f->written[f->field] = f->index + 1;
	}
	f->lines += !(f->kind & SMI2021_KIND_BLANK);
	f->index++;
	f->fill = 0;
	f->searched = 0;

	if (kind != f->kind)
		smi2021_change_kind(f, kind, false);

	f->row = smi2021_next_row(f);
	f->line = f->row ? f->row : f->spare;
}

/**
 * smi2021_frames_init() - get ready for a stream that may start anywhere
 * @f: the parser
 * @ops: where frames go
 * @height: rows in a buffer, an even number
 * @period: nominal frame period, in ns
 * @bottom_first: pair each second field with the first field that follows it
 * @now: the time, in ns
 */
void smi2021_frames_init(struct smi2021_frames *f,
			 const struct smi2021_frames_ops *ops,
			 unsigned int height, u32 period, bool bottom_first,
			 s64 now)
{
	memset(f, 0, sizeof(*f));
	f->ops = ops;
	f->field_rows = height / 2;
	f->period = period;
	f->bottom_first = bottom_first;
	f->line = f->spare;
	f->kind = SMI2021_KIND_BLANK;
	f->flag = SMI2021_NO_FLAG;
	f->last_time = now;
}

/**
 * smi2021_frames_feed() - parse the next piece of the stream
 * @f: the parser
 * @data: the bytes, cut anywhere
 * @len: their number
 * @now: when they arrived, in ns
 */
void smi2021_frames_feed(struct smi2021_frames *f, const u8 *data, size_t len,
			 s64 now)
{
	f->now = now;

	while (len) {
		bool samples = f->fill < SMI2021_ROW_BYTES;
		size_t end = samples ? SMI2021_ROW_BYTES : SMI2021_LINE_BYTES;
		size_t n = min(len, end - f->fill);

		memcpy((samples ? f->line : f->spare) + f->fill, data, n);
		data += n;
		len -= n;
		f->fill += n;
		if (f->fill == SMI2021_LINE_BYTES)
			smi2021_end_line(f);
	}
}

/**
 * smi2021_frames_poll() - keep the reader awake when the stream has no frames
 * @f: the parser
 * @now: the time, in ns
 *
 * Call this every few milliseconds, whether or not data arrives.
 */
void smi2021_frames_poll(struct smi2021_frames *f, s64 now)
{
	s64 patience = (s64)SMI2021_PATIENCE * f->period;
	u64 periods;

	if (now - f->last_time > patience)
		smi2021_close_frame(f, true);
	if (now - f->last_time <= patience)
		return;

	/* Take a slot that has passed, so that later frames keep their numbers. */
	periods = div_u64(now - f->last_time, f->period) - 1;
	smi2021_open_frame(f, f->last_time + (s64)periods * f->period, true);
	smi2021_deliver_frame(f);
}
