/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef PIXELWIRE_COMPAT_MEDIA_H
#define PIXELWIRE_COMPAT_MEDIA_H

#include <media/videobuf2-v4l2.h>

/*
 * Older videobuf2 drops the queue's lock while it waits only if these two
 * operations tell it to. Newer videobuf2 does so itself and lacks them.
 */
/* probe: HAVE_VB2_OPS_WAIT media/videobuf2-v4l2.h void\s+vb2_ops_wait_prepare */
#ifdef HAVE_VB2_OPS_WAIT
#define COMPAT_VB2_WAIT_OPS \
	.wait_prepare = vb2_ops_wait_prepare, \
	.wait_finish = vb2_ops_wait_finish,
#else
#define COMPAT_VB2_WAIT_OPS
#endif

#endif
