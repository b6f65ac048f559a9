// SPDX-License-Identifier: GPL-2.0-only
/*
 * Text that shows and scrolls with no program running.
 */

#include <linux/device.h>
#include <linux/font.h>
#include <linux/lockdep.h>
#include <linux/math64.h>
#include <linux/nls.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "compat/fb.h"
#include "matrix.h"

#define MBI_DEFAULT_STEP_MS	500
#define MBI_DEFAULT_COLOR	0xffffff

static void mbi_message_draw(struct mbi_matrix *matrix)
{
	mbi_matrix_submit(matrix, mbi_picture_draw_text(matrix->picture, &matrix->format,
							&matrix->message.text));
}

/* The time for which the text stays at each pixel, or 0 if it is not to move */
static u64 mbi_message_pixel_ns(struct mbi_matrix *matrix)
{
	struct mbi_message *message = &matrix->message;

	if (!message->active || !mbi_matrix_is_visible(matrix) ||
	    !mbi_text_loop_width(&matrix->format, &message->text))
		return 0;

	return (u64)message->step_ms * (NSEC_PER_MSEC / MBI_GLYPH_WIDTH);
}

static void mbi_message_arm(struct mbi_message *message, u64 pixel_ns)
{
	s64 ns = ktime_sub(ktime_add_ns(message->moved_at, pixel_ns), ktime_get());

	mod_delayed_work(system_highpri_wq, &message->scroll,
			 nsecs_to_jiffies(max_t(s64, ns, 0)) + 1);
}

static void mbi_message_scroll(struct work_struct *work)
{
	struct mbi_matrix *matrix = container_of(work, struct mbi_matrix, message.scroll.work);
	struct mbi_message *message = &matrix->message;
	u64 pixel_ns, pixels;

	rt_mutex_lock(&matrix->lock);
	pixel_ns = mbi_message_pixel_ns(matrix);
	if (pixel_ns) {
		/* Go by the clock, so that the speed does not depend on HZ or the load. */
		pixels = div64_u64(ktime_sub(ktime_get(), message->moved_at), pixel_ns);
		if (pixels) {
			message->moved_at = ktime_add_ns(message->moved_at, pixels * pixel_ns);
			div_u64_rem(message->text.offset + pixels,
				    mbi_text_loop_width(&matrix->format, &message->text),
				    &message->text.offset);
			mbi_message_draw(matrix);
		}
		mbi_message_arm(message, pixel_ns);
	}
	rt_mutex_unlock(&matrix->lock);
}

/* Start or stop scrolling, as the matrix's state now requires. The caller holds the lock. */
void mbi_message_reschedule(struct mbi_matrix *matrix)
{
	struct mbi_message *message = &matrix->message;
	u64 pixel_ns = mbi_message_pixel_ns(matrix);

	lockdep_assert_held(&matrix->lock);

	message->moved_at = ktime_get();
	if (pixel_ns)
		mbi_message_arm(message, pixel_ns);
	else
		cancel_delayed_work(&message->scroll);
}

/* Give up the picture, and tell whether there was a message. The caller holds the lock. */
bool mbi_message_end(struct mbi_matrix *matrix)
{
	if (!matrix->message.active)
		return false;

	matrix->message.active = false;
	matrix->message.utf8[0] = '\0';
	mbi_message_reschedule(matrix);

	return true;
}

/* The kernel's fonts are in code page 437. Its table is loaded only for text beyond ASCII. */
static u8 mbi_message_glyph(unicode_t character, struct nls_table **cp437)
{
	u8 glyph;

	if (character < ' ' || (character >= 0x7f && character < 0xa0))
		return ' ';
	if (character < 0x7f)
		return character;

	if (!*cp437)
		*cp437 = load_nls("cp437") ?: ERR_PTR(-ENOENT);
	if (IS_ERR(*cp437) || character > MAX_WCHAR_T ||
	    (*cp437)->uni2char(character, &glyph, 1) != 1)
		return '?';

	return glyph;
}

static int mbi_message_decode(u8 *glyphs, const char *utf8, size_t size)
{
	struct nls_table *cp437 = NULL;
	int length = 0;

	while (size) {
		unicode_t character;
		int used = utf8_to_utf32(utf8, size, &character);

		if (used <= 0) {
			length = -EILSEQ;
			break;
		}
		utf8 += used;
		size -= used;
		glyphs[length++] = mbi_message_glyph(character, &cp437);
	}

	if (!IS_ERR_OR_NULL(cp437))
		unload_nls(cp437);

	return length;
}

int mbi_message_set(struct mbi_matrix *matrix, const char *utf8, size_t size)
{
	struct mbi_message *message = &matrix->message;
	u8 *glyphs;
	int length;

	if (size > MBI_MESSAGE_MAX)
		return -EMSGSIZE;

	if (size && !message->text.font) {
		dev_err_once(matrix->board->dev, "a message needs a kernel with CONFIG_FONT_8x8 or CONFIG_FONT_8x16\n");
		return -EOPNOTSUPP;
	}

	glyphs = kmalloc(MBI_MESSAGE_MAX, GFP_KERNEL);
	if (!glyphs)
		return -ENOMEM;

	length = mbi_message_decode(glyphs, utf8, size);
	if (length >= 0) {
		mbi_fbdev_flush(matrix);

		rt_mutex_lock(&matrix->lock);
		memcpy(message->utf8, utf8, size);
		message->utf8[size] = '\0';
		memcpy(message->glyphs, glyphs, length);
		message->text.length = length;
		message->text.offset = 0;
		message->active = true;
		mbi_message_draw(matrix);
		mbi_message_reschedule(matrix);
		rt_mutex_unlock(&matrix->lock);
	}
	kfree(glyphs);

	return min(length, 0);
}

void mbi_message_set_color(struct mbi_matrix *matrix, u32 color)
{
	rt_mutex_lock(&matrix->lock);
	matrix->message.text.color = color;
	if (matrix->message.active)
		mbi_message_draw(matrix);
	rt_mutex_unlock(&matrix->lock);
}

static const struct font_desc *mbi_message_find_font(unsigned int height)
{
	const struct font_desc *small, *large;

	if (!IS_REACHABLE(CONFIG_FONT_SUPPORT))
		return NULL;

	small = find_font("VGA8x8");
	large = find_font("VGA8x16");

	return large && (height >= large->height || !small) ? large : small;
}

static void mbi_message_release(void *data)
{
	struct mbi_message *message = data;

	cancel_delayed_work_sync(&message->scroll);
}

int devm_mbi_message_init(struct mbi_matrix *matrix)
{
	const struct font_desc *font = mbi_message_find_font(matrix->format.height);
	struct mbi_message *message = &matrix->message;

	if (font) {
		message->text.font = font_data_buf(font->data);
		message->text.font_height = font->height;
	}
	message->text.glyphs = message->glyphs;
	message->text.color = MBI_DEFAULT_COLOR;
	message->step_ms = MBI_DEFAULT_STEP_MS;
	INIT_DELAYED_WORK(&message->scroll, mbi_message_scroll);

	return devm_add_action_or_reset(matrix->board->dev, mbi_message_release, message);
}
