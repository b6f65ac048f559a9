/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef ST7735_FRAME_H
#define ST7735_FRAME_H

#include <linux/types.h>

#define ST7735_MAX_SIDE		162
#define ST7735_TILE		8
#define ST7735_PACK_SLACK	6

/* The bits of MADCTL that turn the picture. The mirrors act after the exchange. */
#define ST7735_MY		0x80
#define ST7735_MX		0x40
#define ST7735_MV		0x20

/* A rectangle of pixels. x2 and y2 lie just outside it. */
struct st7735_window {
	u16 x1, y1, x2, y2;
};

/**
 * struct st7735_frame - a picture in the chip's address order and colour depth
 * @cells: rows of cells, 8-byte aligned and padded with zeros to whole tiles
 * @width: width in pixels
 * @height: height in pixels
 * @depth: 12, 16 or 18
 * @cpp: bytes in a cell
 * @pitch: bytes from one row to the next
 *
 * At 16 and 18 bits a cell is the pixel as the bus carries it. At 12 bits it is
 * a little-endian 0x0RGB.
 */
struct st7735_frame {
	u8 *cells;
	unsigned int width;
	unsigned int height;
	unsigned int depth;
	unsigned int cpp;
	unsigned int pitch;
};

enum st7735_format {
	ST7735_RGB565,
	ST7735_XRGB8888,
	ST7735_C8,
};

/**
 * struct st7735_source - a client's picture
 * @pixels: the top left pixel, at any alignment
 * @pitch: bytes from one row to the next
 * @format: layout of a pixel
 * @palette: 256 XRGB8888 colours, for %ST7735_C8
 * @turn: how to turn the picture on its way into the frame, as MADCTL would
 */
struct st7735_source {
	const u8 *pixels;
	size_t pitch;
	enum st7735_format format;
	const u32 *palette;
	u8 turn;
};

size_t st7735_frame_init(struct st7735_frame *frame, unsigned int width,
			 unsigned int height, unsigned int depth);
void st7735_frame_draw(struct st7735_frame *frame, const struct st7735_source *source,
		       unsigned int y1, unsigned int y2);
void st7735_frame_copy(struct st7735_frame *to, const struct st7735_frame *from,
		       const struct st7735_window *window);
size_t st7735_frame_pack(u8 *wire, const struct st7735_frame *frame,
			 const struct st7735_window *window);

static inline unsigned int st7735_window_area(const struct st7735_window *window)
{
	return (window->x2 - window->x1) * (window->y2 - window->y1);
}

/* An 18-bit pixel takes three bytes. An odd number of 12-bit pixels is padded. */
static inline unsigned int st7735_wire_bytes(unsigned int depth, unsigned int pixels)
{
	return depth == 18 ? pixels * 3 : (pixels * depth + 7) / 8;
}

#endif
