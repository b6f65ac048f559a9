// SPDX-License-Identifier: GPL-2.0-only
/*
 * SMI2021: audio chunks to stereo samples
 *
 * A chunk holds 127.5 pairs and nothing marks the channel, so each chunk lost
 * would swap left and right. But chunks are 21 microframes apart, and the
 * arrival time of the next one tells how many are missing. They are replaced
 * by silence, which keeps both the channels and the sound's place in time.
 * Where that count is in doubt, only a restart of the audio restores the order.
 */

#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>

#include "smi2021-frames.h"
#include "smi2021-samples.h"

#define SMI2021_SAMPLE_BYTES	4
#define SMI2021_CHUNK_NS	2656250
#define SMI2021_PAIR_NS		(1000000000 / SMI2021_AUDIO_RATE)

/* Over more chunks than this, two crystals may differ by too much to count. */
#define SMI2021_MAX_COUNTED	256
/* So many chunks in a row off their time are not jitter. */
#define SMI2021_MAX_STRAYS	8
/* More silence than any reader has room for */
#define SMI2021_MAX_SILENCE	(10 * SMI2021_AUDIO_RATE)

static void smi2021_put_silence(struct smi2021_samples *s, unsigned int pairs)
{
	s->filled += pairs;
	s->put(s, NULL, pairs);
}

/**
 * smi2021_samples_poll() - keep the reader's time going while there is no sound
 * @s: the parser
 * @now: the time, in ns
 */
void smi2021_samples_poll(struct smi2021_samples *s, s64 now)
{
	u64 pairs;

	if (s->state == SMI2021_SAMPLES_LOCKED || !s->due || now <= s->due)
		return;

	pairs = div_u64(now - s->due, SMI2021_PAIR_NS);
	s->due += pairs * SMI2021_PAIR_NS;
	smi2021_put_silence(s, min_t(u64, pairs, SMI2021_MAX_SILENCE));
}

static void smi2021_first_chunk(struct smi2021_samples *s, s64 now)
{
	smi2021_samples_poll(s, now);

	s->state = SMI2021_SAMPLES_LOCKED;
	s->due = now;
	s->strays = 0;
	s->phase = 0;
	s->held = s->swap ? SMI2021_SAMPLE_BYTES : 0;
	s->torn = s->swap;
}

/* Make up for chunks lost before this one. Return false if the count is lost. */
static bool smi2021_keep_count(struct smi2021_samples *s, s64 now)
{
	const s32 limit = SMI2021_MAX_COUNTED * SMI2021_CHUNK_NS;
	s32 late;

	if (now - s->due > limit || s->due - now > limit)
		return false;

	late = now - s->due;
	if (s->doubt && late > SMI2021_CHUNK_NS / 2) {
		s32 lost = (late + SMI2021_CHUNK_NS / 2) / SMI2021_CHUNK_NS;
		unsigned int bytes = s->held + lost * SMI2021_PAYLOAD_BYTES;

		smi2021_put_silence(s, bytes / SMI2021_PAIR_BYTES);
		s->held = bytes % SMI2021_PAIR_BYTES;
		s->torn = s->held;
		s->due += (s64)lost * SMI2021_CHUNK_NS;
		late -= lost * SMI2021_CHUNK_NS;
	}

	if (late > SMI2021_CHUNK_NS / 2 || late < -SMI2021_CHUNK_NS / 2)
		return ++s->strays < SMI2021_MAX_STRAYS;

	/* Follow the converter's crystal, but not the jitter. */
	s->due += late / 8;
	s->strays = 0;

	return true;
}

static bool smi2021_lane_is_zero(const u8 *payload, unsigned int lane)
{
	unsigned int i;

	for (i = lane % SMI2021_SAMPLE_BYTES; i < SMI2021_PAYLOAD_BYTES;
	     i += SMI2021_SAMPLE_BYTES)
		if (payload[i])
			return false;

	return true;
}

/*
 * A sample is a zero and then its lowest, noisiest byte. Quiet passages have
 * more zeros than that, and silence says nothing.
 */
static void smi2021_find_phase(struct smi2021_samples *s, const u8 *payload)
{
	unsigned int phase;

	if (smi2021_lane_is_zero(payload, s->phase))
		return;

	for (phase = 0; phase < SMI2021_SAMPLE_BYTES; phase++) {
		if (smi2021_lane_is_zero(payload, phase) &&
		    !smi2021_lane_is_zero(payload, phase + 1)) {
			s->held = (s->held + s->phase - phase) % SMI2021_PAIR_BYTES;
			s->torn = s->held;
			s->phase = phase;
			return;
		}
	}
}

static void smi2021_put_chunk(struct smi2021_samples *s, const u8 *payload)
{
	unsigned int len = SMI2021_PAYLOAD_BYTES;

	if (s->held) {
		unsigned int rest = SMI2021_PAIR_BYTES - s->held;

		memcpy(s->pair + s->held, payload, rest);
		s->put(s, s->torn ? NULL : s->pair, 1);
		payload += rest;
		len -= rest;
	}

	s->put(s, payload, len / SMI2021_PAIR_BYTES);
	s->held = len % SMI2021_PAIR_BYTES;
	s->torn = false;
	memcpy(s->pair, payload + len - s->held, s->held);
}

/**
 * smi2021_samples_restart() - the device's audio is about to be switched on
 * @s: the parser
 * @now: the time, in ns; the audio must have been off for some milliseconds
 */
void smi2021_samples_restart(struct smi2021_samples *s, s64 now)
{
	s->state = SMI2021_SAMPLES_STARTING;
	s->restarted = now;
}

/**
 * smi2021_samples_feed() - take an audio chunk
 * @s: the parser
 * @payload: the chunk without its header
 * @now: when it arrived, in ns
 */
void smi2021_samples_feed(struct smi2021_samples *s, const u8 *payload, s64 now)
{
	if (s->state == SMI2021_SAMPLES_ADRIFT || now < s->restarted)
		return;

	if (s->state == SMI2021_SAMPLES_STARTING) {
		smi2021_first_chunk(s, now);
	} else if (!smi2021_keep_count(s, now)) {
		s->state = SMI2021_SAMPLES_ADRIFT;
		return;
	}

	s->due += SMI2021_CHUNK_NS;
	s->doubt = false;
	smi2021_find_phase(s, payload);
	smi2021_put_chunk(s, payload);
}

/**
 * smi2021_samples_bad_packet() - a packet was lost or made no sense
 * @s: the parser
 * @now: when, in ns
 */
void smi2021_samples_bad_packet(struct smi2021_samples *s, s64 now)
{
	s->doubt = true;

	/* There is no earlier chunk to count from. */
	if (s->state == SMI2021_SAMPLES_STARTING && now >= s->restarted)
		s->state = SMI2021_SAMPLES_ADRIFT;
}
