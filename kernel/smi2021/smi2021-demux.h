/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SMI2021_DEMUX_H
#define SMI2021_DEMUX_H

#include "smi2021-frames.h"
#include "smi2021-samples.h"

#define SMI2021_CHUNK_BYTES	1024
#define SMI2021_PACKET_BYTES	3072

/**
 * struct smi2021_demux - sorts the chunks of isochronous packets
 * @frames: takes the video, unless NULL
 * @samples: takes the audio, unless NULL
 * @bad_packets: packets that were lost or made no sense
 */
struct smi2021_demux {
	struct smi2021_frames *frames;
	struct smi2021_samples *samples;
	u32 bad_packets;
};

void smi2021_demux_packet(struct smi2021_demux *demux, const u8 *data,
			  size_t len, s64 now);
void smi2021_demux_bad_packet(struct smi2021_demux *demux, s64 now);

#endif
