/* SPDX-License-Identifier: GPL-2.0-only */
/* Fonts and PWM, as a framebuffer driver uses them, in their newest form on every kernel. */
#ifndef PIXELWIRE_COMPAT_FB_H
#define PIXELWIRE_COMPAT_FB_H

#include <linux/font.h>
#include <linux/pwm.h>

/* probe: HAVE_FONT_DATA_BUF linux/font.h font_data_buf\( */
#ifndef HAVE_FONT_DATA_BUF
static inline const unsigned char *font_data_buf(const void *data)
{
	return data;
}
#endif

/* probe: HAVE_PWM_APPLY_MIGHT_SLEEP linux/pwm.h int pwm_apply_might_sleep\( */
#ifndef HAVE_PWM_APPLY_MIGHT_SLEEP
static inline int pwm_apply_might_sleep(struct pwm_device *pwm, const struct pwm_state *state)
{
	return pwm_apply_state(pwm, state);
}
#endif

#endif
