/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Pictures as a board sees them. No I/O: this also builds in user space.
 *
 * A picture is width * height u32 pixels, top line first. A pixel holds three
 * levels, each from 0 to (1 << bits) - 1, laid out like XRGB2101010.
 */
#ifndef MBI_PICTURE_H
#define MBI_PICTURE_H

#include <linux/types.h>

#define MBI_MAX_BITS		10
#define MBI_MAX_LEVEL		((1U << MBI_MAX_BITS) - 1)
#define MBI_MAX_BRIGHTNESS	100
#define MBI_GLYPH_WIDTH		8

enum mbi_color {
	MBI_BLUE,
	MBI_GREEN,
	MBI_RED,
	MBI_NUM_COLORS,
	/* The field in which a mono board finds its level */
	MBI_MONO = MBI_BLUE,
};

/**
 * struct mbi_format - what a board can show
 * @width: in pixels
 * @height: in pixels
 * @colors: mask of BIT(enum mbi_color), or 0 for a mono board
 * @bits: per colour, up to MBI_MAX_BITS
 */
struct mbi_format {
	unsigned int width;
	unsigned int height;
	unsigned int colors;
	unsigned int bits;
};

/**
 * struct mbi_window - the visible part of a framebuffer
 * @pixels: the top left pixel
 * @stride: pixels from one line to the next
 * @depth: bits per colour, 8 or 10
 */
struct mbi_window {
	const u32 *pixels;
	unsigned int stride;
	unsigned int depth;
};

/**
 * struct mbi_text - a line of text
 * @glyphs: one font index per character
 * @length: number of characters
 * @font: @font_height bytes per glyph, leftmost pixel in bit 7
 * @font_height: lines per glyph
 * @color: XRGB8888
 * @offset: the text's pixel column that appears at x = 0
 */
struct mbi_text {
	const u8 *glyphs;
	unsigned int length;
	const u8 *font;
	unsigned int font_height;
	u32 color;
	unsigned int offset;
};

static inline unsigned int mbi_level(u32 pixel, enum mbi_color color)
{
	return pixel >> (color * MBI_MAX_BITS) & MBI_MAX_LEVEL;
}

bool mbi_picture_import(u32 *picture, const struct mbi_format *format,
			const struct mbi_window *window);
bool mbi_picture_draw_text(u32 *picture, const struct mbi_format *format,
			   const struct mbi_text *text);
unsigned int mbi_text_loop_width(const struct mbi_format *format, const struct mbi_text *text);
bool mbi_picture_is_black(const u32 *picture, const struct mbi_format *format);
u8 mbi_picture_gather(const u32 *pixel, int step, unsigned int count, enum mbi_color color,
		      unsigned int plane);
u32 mbi_dim(unsigned int brightness, u32 dimmest, u32 full);

#endif
