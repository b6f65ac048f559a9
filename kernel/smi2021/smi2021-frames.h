/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SMI2021_FRAMES_H
#define SMI2021_FRAMES_H

#include <linux/types.h>

#define SMI2021_WIDTH		720
#define SMI2021_ROW_BYTES	1440
/* A line on the wire: a row of samples, then an EAV and the next line's SAV */
#define SMI2021_LINE_BYTES	1448
/* What the bridge sends, and so loses, at a time */
#define SMI2021_PAYLOAD_BYTES	1020

/**
 * struct smi2021_frame - a finished frame
 * @data: UYVY, both fields interleaved; rows that never came are black
 * @time: when its first picture line arrived, in ns
 * @sequence: frame periods since the first frame
 * @damaged: rows may be missing or out of place
 */
struct smi2021_frame {
	u8 *data;
	s64 time;
	u32 sequence;
	bool damaged;
};

struct smi2021_frames;

/**
 * struct smi2021_frames_ops - where frames go
 * @peek: return the buffer for the next frame, or NULL to let the frame pass.
 *	The buffer stays the owner's next one until @done is called for it.
 * @done: the buffer holds a frame
 */
struct smi2021_frames_ops {
	u8 *(*peek)(struct smi2021_frames *f);
	void (*done)(struct smi2021_frames *f,
		     const struct smi2021_frame *frame);
};

/**
 * struct smi2021_frames - assembles frames from a BT.656 stream
 * @ops: where frames go
 * @field_rows: nominal picture lines in a field
 * @period: nominal frame period, in ns
 * @bottom_first: a frame begins with a second field, which has the odd rows
 * @now: arrival time of the bytes being parsed
 * @line: where the current line's samples are collected: @row or @spare
 * @row: where they belong, or NULL
 * @fill: bytes of the current line so far
 * @searched: how many of those are known to hold no SAV
 * @stray: bytes thrown away since the last SAV
 * @kind: F and V flags of the last SAV
 * @synced: the current line began with that SAV
 * @flag: F flag of the latest field
 * @field: its place in the frame, 0 or 1
 * @field_time: when it began
 * @index: the current line's number in it
 * @open: @frame is being assembled
 * @frame: the current frame
 * @lines: whole picture lines in it
 * @written: rows of each of its fields that hold samples or black
 * @started: a frame has been finished
 * @last_time: time of that frame
 * @whole: frames delivered intact
 * @damaged: frames delivered damaged
 * @missed: frames that found no buffer
 * @spare: the codes that end each line, and samples that have no row
 */
struct smi2021_frames {
	const struct smi2021_frames_ops *ops;
	unsigned int field_rows;
	u32 period;
	bool bottom_first;
	s64 now;

	u8 *line;
	u8 *row;
	unsigned int fill;
	unsigned int searched;
	unsigned int stray;
	unsigned int kind;
	bool synced;

	unsigned int flag;
	unsigned int field;
	s64 field_time;
	unsigned int index;

	bool open;
	struct smi2021_frame frame;
	unsigned int lines;
	unsigned int written[2];

	bool started;
	s64 last_time;
	u32 whole;
	u32 damaged;
	u32 missed;

	u8 spare[SMI2021_LINE_BYTES];
};

void smi2021_frames_init(struct smi2021_frames *f,
			 const struct smi2021_frames_ops *ops,
			 unsigned int height, u32 period, bool bottom_first,
			 s64 now);
void smi2021_frames_feed(struct smi2021_frames *f, const u8 *data,
			 size_t len, s64 now);
void smi2021_frames_poll(struct smi2021_frames *f, s64 now);

#endif
