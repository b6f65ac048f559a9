// SPDX-License-Identifier: GPL-2.0-only
/*
 * SMI2021: the SAA7113 video decoder and its clones
 *
 * saa7115 identifies and initialises the chip, but the settings are made here.
 * For a standard, saa7115 writes values with which this bridge is not known to
 * work and turns off the detection of the field rate; it hides I2C errors; it
 * cannot restore a chip that was reset; and its controls would vanish at an
 * unplug while the video node is still open.
 */

#include <linux/i2c.h>
#include <media/i2c/saa7115.h>
#include <media/v4l2-common.h>

#include "smi2021.h"

#define SAA7113_INPUT			0x02
#define   SAA7113_INPUT_AMPLIFIED	0xc0
#define SAA7113_LUMA			0x09
#define   SAA7113_LUMA_DEFAULT		0x01
#define   SAA7113_LUMA_BYPASS_TRAP	0x80
#define SAA7113_BRIGHTNESS		0x0a
#define SAA7113_CONTRAST		0x0b
#define SAA7113_SATURATION		0x0c
#define SAA7113_HUE			0x0d
#define SAA7113_CHROMA			0x0e
#define   SAA7113_CHROMA_CLEAR_DTO	0x80
#define SAA7113_CHROMA_GAIN		0x0f
#define   SAA7113_CHROMA_GAIN_FIXED	0x80
#define SAA7113_OUTPUT_FORMAT		0x10
#define SAA7113_STATUS			0x1f
#define SAA7113_SLICER_CONTROL		0x40
#define SAA7113_SLICER_OFFSET		0x5a

/* The vendor's values, for runs of registers. A GM7113C ignores the slicer's. */
static const struct smi2021_decoder_default {
	u8 first, last, val;
} smi2021_decoder_defaults[] = {
	{ 0x01, 0x01, 0x08 },	/* increment delay */
	{ 0x03, 0x03, 0x33 },	/* automatic gain */
	{ 0x04, 0x05, 0x00 },	/* fixed gains */
	{ 0x06, 0x06, 0xe9 },	/* sync start */
	{ 0x07, 0x07, 0x0d },	/* sync stop */
	{ 0x08, 0x08, 0x98 },	/* detect the field rate, lock fast */
	{ 0x11, 0x11, 0x0c },	/* outputs on */
	{ 0x12, 0x12, 0x01 },	/* status pins */
	{ 0x13, 0x13, 0x80 },	/* output control */
	{ 0x15, 0x17, 0x00 },	/* vertical gate */
	{ 0x41, 0x54, 0x77 },	/* slicer: data type of each line */
	{ 0x55, 0x57, 0xff },
	{ 0x58, 0x58, 0x00 },	/* slicer: framing code */
	{ 0x59, 0x59, 0x54 },	/* slicer: horizontal offset */
	{ 0x5b, 0x5b, 0x83 },	/* slicer: field offset */
	{ 0x5e, 0x5e, 0x00 },	/* slicer: data id */
};

/* The output formats make the V flag frame exactly 288 and 240 lines. */
static const struct smi2021_system smi2021_625_lines = {
	.height = 576,
	.period_ns = 40000000,
	.interval = { 1, 25 },
	.pixel_aspect = { 54, 59 },
	.output_format = 0x48,
	.slicer_control = 0x02,
	.slicer_offset = 0x07,
};

static const struct smi2021_system smi2021_525_lines = {
	.height = 480,
	.period_ns = 33366667,
	.interval = { 1001, 30000 },
	.pixel_aspect = { 11, 10 },
	.output_format = 0x40,
	.slicer_control = 0x82,
	.slicer_offset = 0x0a,
};

/* A request for several standards gets the first row that has one of them. */
static const struct smi2021_standard smi2021_standards[] = {
	{ V4L2_STD_PAL,				&smi2021_625_lines, 0x01 },
	{ V4L2_STD_NTSC_M | V4L2_STD_NTSC_M_KR,	&smi2021_525_lines, 0x01 },
	{ V4L2_STD_SECAM,			&smi2021_625_lines, 0x51 },
	{ V4L2_STD_PAL_N | V4L2_STD_PAL_Nc,	&smi2021_625_lines, 0x21 },
	{ V4L2_STD_NTSC_M_JP,			&smi2021_525_lines, 0x41 },
	{ V4L2_STD_PAL_M,			&smi2021_525_lines, 0x31 },
	{ V4L2_STD_PAL_60,			&smi2021_525_lines, 0x11 },
	{ V4L2_STD_NTSC_443,			&smi2021_525_lines, 0x21 },
};

const struct smi2021_standard *smi2021_find_standard(v4l2_std_id std)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(smi2021_standards); i++)
		if (smi2021_standards[i].ids & std)
			return &smi2021_standards[i];

	return NULL;
}

int smi2021_decoder_set_standard(struct smi2021 *smi,
				 const struct smi2021_standard *standard)
{
	const struct smi2021_system *system = standard->system;
	const u8 writes[][2] = {
		{ SAA7113_CHROMA, standard->chroma_control | SAA7113_CHROMA_CLEAR_DTO },
		{ SAA7113_CHROMA, standard->chroma_control },
		{ SAA7113_OUTPUT_FORMAT, system->output_format },
		{ SAA7113_SLICER_CONTROL, system->slicer_control },
		{ SAA7113_SLICER_OFFSET, system->slicer_offset },
	};
	unsigned int i;
	int ret = 0;

	for (i = 0; i < ARRAY_SIZE(writes) && !ret; i++)
		ret = smi2021_decoder_write(smi, writes[i][0], writes[i][1]);

	return ret;
}

int smi2021_decoder_set_input(struct smi2021 *smi, unsigned int input)
{
	u8 mode = smi->board->inputs[input].mode;
	u8 luma = SAA7113_LUMA_DEFAULT;

	if (mode >= SAA7115_SVIDEO0)
		luma |= SAA7113_LUMA_BYPASS_TRAP;

	return smi2021_decoder_write(smi, SAA7113_INPUT, SAA7113_INPUT_AMPLIFIED | mode) ?:
	       smi2021_decoder_write(smi, SAA7113_LUMA, luma);
}

/* Return the SMI2021_STATUS_* bits, or an error. */
int smi2021_decoder_status(struct smi2021 *smi)
{
	return smi2021_decoder_read(smi, SAA7113_STATUS);
}

static int smi2021_s_ctrl(struct v4l2_ctrl *ctrl)
{
	struct smi2021 *smi = container_of(ctrl->handler, struct smi2021, ctrls);

	switch (ctrl->id) {
	case V4L2_CID_BRIGHTNESS:
		return smi2021_decoder_write(smi, SAA7113_BRIGHTNESS, ctrl->val);
	case V4L2_CID_CONTRAST:
		return smi2021_decoder_write(smi, SAA7113_CONTRAST, ctrl->val);
	case V4L2_CID_SATURATION:
		return smi2021_decoder_write(smi, SAA7113_SATURATION, ctrl->val);
	case V4L2_CID_HUE:
		return smi2021_decoder_write(smi, SAA7113_HUE, ctrl->val);
	case V4L2_CID_CHROMA_AGC:
		return smi2021_decoder_write(smi, SAA7113_CHROMA_GAIN,
					     smi->chroma_gain->val |
					     (ctrl->val ? 0 : SAA7113_CHROMA_GAIN_FIXED));
	default:
		return -EINVAL;
	}
}

static const struct v4l2_ctrl_ops smi2021_ctrl_ops = {
	.s_ctrl = smi2021_s_ctrl,
};

static int smi2021_create_controls(struct smi2021 *smi)
{
	const struct v4l2_ctrl_ops *ops = &smi2021_ctrl_ops;
	struct v4l2_ctrl_handler *hdl = &smi->ctrls;

	v4l2_ctrl_handler_init(hdl, 6);
	v4l2_ctrl_new_std(hdl, ops, V4L2_CID_BRIGHTNESS, 0, 255, 1, 128);
	v4l2_ctrl_new_std(hdl, ops, V4L2_CID_CONTRAST, 0, 127, 1, 64);
	v4l2_ctrl_new_std(hdl, ops, V4L2_CID_SATURATION, 0, 127, 1, 64);
	v4l2_ctrl_new_std(hdl, ops, V4L2_CID_HUE, -128, 127, 1, 0);
	smi->chroma_agc = v4l2_ctrl_new_std(hdl, ops, V4L2_CID_CHROMA_AGC, 0, 1, 1, 1);
	smi->chroma_gain = v4l2_ctrl_new_std(hdl, ops, V4L2_CID_CHROMA_GAIN, 0, 127, 1, 42);
	if (hdl->error)
		return hdl->error;

	v4l2_ctrl_auto_cluster(2, &smi->chroma_agc, 0, false);

	return 0;
}

/* Write every setting, whatever state the chip is in. */
int smi2021_decoder_setup(struct smi2021 *smi)
{
	unsigned int i, reg;
	int ret;

	for (i = 0; i < ARRAY_SIZE(smi2021_decoder_defaults); i++) {
		const struct smi2021_decoder_default *run = &smi2021_decoder_defaults[i];

		for (reg = run->first; reg <= run->last; reg++) {
			ret = smi2021_decoder_write(smi, reg, run->val);
			if (ret)
				return ret;
		}
	}

	return smi2021_decoder_set_input(smi, smi->input) ?:
	       smi2021_decoder_set_standard(smi, smi->standard) ?:
	       v4l2_ctrl_handler_setup(&smi->ctrls);
}

int smi2021_decoder_attach(struct smi2021 *smi)
{
	/* saa7115's own table for the SAA7113 holds an illegal sync start. */
	static struct saa7115_platform_data pdata = {
		.saa7113_force_gm7113c_init = true,
	};
	struct i2c_board_info info = {
		I2C_BOARD_INFO("saa7115_auto", SMI2021_DECODER_ADDR),
		.platform_data = &pdata,
	};
	struct i2c_client *client;
	struct v4l2_subdev *sd;
	int ret;

	ret = smi2021_decoder_read_id(smi);
	if (ret)
		return dev_err_probe(smi->dev, ret, "the video decoder does not answer\n");

	sd = v4l2_i2c_new_subdev_board(&smi->v4l2, &smi->i2c, &info, NULL);
	if (!sd)
		return dev_err_probe(smi->dev, -ENODEV,
				     "unknown video decoder, or no saa7115 module\n");

	client = v4l2_get_subdevdata(sd);
	strscpy(smi->decoder_name, client->name, sizeof(smi->decoder_name));

	smi->std = V4L2_STD_PAL;
	smi->standard = smi2021_find_standard(smi->std);

	return smi2021_create_controls(smi) ?: smi2021_decoder_setup(smi);
}
