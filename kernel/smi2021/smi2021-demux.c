// SPDX-License-Identifier: GPL-2.0-only
/*
 * SMI2021: isochronous packets to video and audio
 *
 * A packet holds up to three chunks, each a header and a piece of one stream.
 */

#include <linux/string.h>

#include "smi2021-demux.h"

#define SMI2021_HEADER_BYTES	(SMI2021_CHUNK_BYTES - SMI2021_PAYLOAD_BYTES)

static const u8 smi2021_video_header[] = { 0xaa, 0xaa, 0x00, 0x00 };
static const u8 smi2021_audio_header[] = { 0xaa, 0xaa, 0x00, 0x01 };

/**
 * smi2021_demux_bad_packet() - note a packet that arrived with an error
 * @demux: the demultiplexer
 * @now: the time of its microframe, in ns
 *
 * The video parser needs no notice, since it checks the length of every line.
 */
void smi2021_demux_bad_packet(struct smi2021_demux *demux, s64 now)
{
	demux->bad_packets++;
	if (demux->samples)
		smi2021_samples_bad_packet(demux->samples, now);
}

/**
 * smi2021_demux_packet() - hand on the chunks of a packet
 * @demux: the demultiplexer
 * @data: the packet
 * @len: its length
 * @now: the time of its microframe, in ns
 */
void smi2021_demux_packet(struct smi2021_demux *demux, const u8 *data,
			  size_t len, s64 now)
{
	const u8 *end = data + len - len % SMI2021_CHUNK_BYTES;
	bool bad = len % SMI2021_CHUNK_BYTES;

	/* Video alone fills more than two chunks in every microframe. */
	if (len < SMI2021_PACKET_BYTES - SMI2021_CHUNK_BYTES && demux->samples)
		demux->samples->doubt = true;

	for (; data != end; data += SMI2021_CHUNK_BYTES) {
		const u8 *payload = data + SMI2021_HEADER_BYTES;

		if (!memcmp(data, smi2021_video_header, SMI2021_HEADER_BYTES)) {
			if (demux->frames)
				smi2021_frames_feed(demux->frames, payload,
						    SMI2021_PAYLOAD_BYTES, now);
		} else if (!memcmp(data, smi2021_audio_header, SMI2021_HEADER_BYTES)) {
			if (demux->samples)
				smi2021_samples_feed(demux->samples, payload, now);
		} else {
			bad = true;
		}
	}

	if (bad)
		smi2021_demux_bad_packet(demux, now);
}
