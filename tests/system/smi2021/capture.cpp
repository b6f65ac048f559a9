// SPDX-License-Identifier: MIT
// Frames, from good signals and bad.
#include "fixture.hpp"

#include <cmath>

namespace {

using Capture = Plugged;

TEST_F(Capture, FillsEveryKindOfMemory)
{
    const rig::grabber other("second");
    other.plug();
    const rig::camera exporter(other.video_node());
    for (const auto memory : {V4L2_MEMORY_MMAP, V4L2_MEMORY_USERPTR, V4L2_MEMORY_DMABUF}) {
        video.start(memory, 4, &exporter);
        EXPECT_EQ(expect_clean_frames(video, 3).sequence, 2U) << memory;
        video.stop();
    }
    const auto idle = unit->stats();
    EXPECT_EQ(idle.at("alt"), 0);
    EXPECT_EQ(idle.at("mode"), 3);
    EXPECT_EQ(idle.at("transfers"), 0);
}

TEST_F(Capture, PlainInterlacedNtscHasTheOlderFieldAtTheBottom)
{
    use(bt656::ntsc);
    v4l2_format format{V4L2_BUF_TYPE_VIDEO_CAPTURE};
    format.fmt.pix.field = V4L2_FIELD_INTERLACED;
    EXPECT_EQ(video.call(VIDIOC_S_FMT, format).fmt.pix.field, V4L2_FIELD_INTERLACED);
    video.start();
    const auto got = video.next();
    const auto source_of = [&](int row) {
        int frame = 0;
        while (frame < rig::clip_frames &&
               !std::ranges::equal(got.data.subspan(row * bt656::row_bytes, bt656::row_bytes),
                                   bt656::row(frame, row))) {
            ++frame;
        }
        return frame;
    };
    EXPECT_LT(source_of(479), rig::clip_frames);
    EXPECT_EQ(source_of(0), (source_of(479) + 1) % rig::clip_frames);
    format.fmt.pix.field = V4L2_FIELD_INTERLACED_TB;
    EXPECT_EQ(rig::error_of([&] { video.call(VIDIOC_S_FMT, format); }), EBUSY);
}

TEST_F(Capture, GivesReadOnlyWholeFrames)
{
    unit->tell("fault loss 3000");
    rig::bytes data(bt656::pal.frame_bytes());
    for (int i = 0; i < 6; ++i) {
        ASSERT_EQ(::read(video.fd(), data.data(), data.size()), std::ssize(data));
        EXPECT_GE(rig::frame{data}.source(), 0);
    }
    EXPECT_GT(unit->stats().at("lost_packets"), 3);
}

TEST_F(Capture, StampsFramesByTheStreamWhenCompletionsComeLate)
{
    for (const auto& shape : {bt656::pal, bt656::ntsc}) {
        use(shape);
        video.start();
        const auto first = video.next();
        const double period = shape.period_ns / 1e9;
        // The model's frames begin at multiples of the period, and the picture 1.3 ms later.
        EXPECT_NEAR(std::fmod(first.time, period), 0.0014, 0.0005);
        for (unsigned i = 1; i < 12; ++i) {
            if (i % 4 == 1) {
                unit->tell("fault hold 50");
            }
            const auto got = video.next();
            EXPECT_FALSE(got.damaged);
            EXPECT_EQ(got.sequence, i);
            // A line can wait in the bridge for up to three microframes.
            EXPECT_NEAR(got.time - first.time, i * period, 0.000375);
        }
        video.stop();
    }
    EXPECT_EQ(unit->stats().at("overflowed_chunks"), 0);
}

TEST_F(Capture, FlagsOrCountsWhatIsLost)
{
    video.start();
    const auto first = video.next();
    const int first_source = first.source();
    for (const char* fault : {"errors 1", "blanks 2", "errors 320", "errors 1000", "hold 260"}) {
        SCOPED_TRACE(fault);
        const auto before = video.next().sequence;
        rig::sleep_ms(8);
        unit->tell(std::string("fault ") + fault);
        unsigned whole = 0;
        rig::frame got{};
        do {
            got = video.next();
            if (!got.damaged) {
                ++whole;
                EXPECT_EQ(got.source(), (first_source + got.sequence) % rig::clip_frames);
                EXPECT_NEAR(got.time - first.time, got.sequence * 0.04, 0.0005);
            }
        } while (whole < 4);
        EXPECT_GT(got.sequence - before, whole);
    }
}

TEST_F(Capture, GivesASlowReaderWholeFrames)
{
    video.start(V4L2_MEMORY_MMAP, 2);
    const int first_source = video.next().source();
    rig::frame got{};
    for (int i = 0; i < 5; ++i) {
        rig::sleep_ms(107);
        got = video.next();
        EXPECT_FALSE(got.damaged);
        EXPECT_EQ(got.source(), (first_source + got.sequence) % rig::clip_frames);
    }
    EXPECT_GT(got.sequence, 9U);
}

TEST_F(Capture, RecoversWithinTwoFramesOfACleanSignal)
{
    const std::pair<const char*, bool> signals[] = {{"pal lines -3 2", false},
                                                    {"pal lines 40 -60", true},
                                                    {"pal progressive", false},
                                                    {"none", false},
                                                    {"ntsc", true},
                                                    {"ntsc progressive", true}};
    video.start();
    for (const auto& [signal, flagged] : signals) {
        SCOPED_TRACE(signal);
        unit->tell(std::string("signal ") + signal);
        EXPECT_EQ(first_frame_after(video, rig::now() + 0.04).damaged, flagged);
        EXPECT_EQ(video.next().damaged, flagged);

        unit->tell("signal pal");
        const double clean_since = rig::now();
        auto got = first_frame_after(video, clean_since);
        if (got.damaged || got.source() < 0) {
            got = video.next();
        }
        EXPECT_LT(got.time, clean_since + 0.08);
        EXPECT_GE(got.source(), 0);
        expect_clean_frames(video, 1);
    }
}

TEST_F(Capture, WakesTheReaderWhenNoDataComes)
{
    unit->tell("fault blanks 3200");
    video.start();
    const double start = rig::now();
    EXPECT_TRUE(video.next().damaged);
    EXPECT_LT(rig::now() - start, 0.25);
    first_frame_after(video, start + 0.44);
    expect_clean_frames(video, 2);
}

/// A real unit's 128 packets, with made-up lines before and after them to complete a frame.
class Recording : public Plugged {
protected:
    void SetUp() override
    {
        const char* data = std::getenv("PIXELWIRE_DATA");
        if (data == nullptr) {
            GTEST_SKIP() << "the recording is not here";
        }
        Plugged::SetUp();
        const auto chunks = guest::read_file(data + std::string("/smi2021/chunks.bin"));
        for (std::size_t at = 0; at < chunks.size(); at += 1024) {
            payload_.insert(payload_.end(), &chunks[at + 4], &chunks[at + 1024]);
        }
        std::istringstream table(guest::read_file(data + std::string("/smi2021/packets.tsv")));
        for (std::string line; std::getline(table, line);) {
            packets_.push_back(line + '\n');
        }
    }

    /// Puts the top of a frame, with `lines` picture lines, `offset` bytes into the recording,
    /// which is in the given packet. The recording ends in the second field's eleventh line.
    void replay(std::size_t offset, std::size_t packet, int lines)
    {
        rig::bytes top;
        bt656::append_field(top, {0, 20, 2}, true, 0, 1);
        bt656::append_field(top, {22, lines, 0}, false, 0, 0);
        bt656::append(top, bt656::view(bt656::codes(false, false)).first(4));
        top.erase(top.begin(), top.begin() + top.size() % bt656::payload_bytes);

        auto stream = payload_;
        stream.insert(stream.begin() + offset, top.begin(), top.end());
        stream.resize(stream.size() + 568, 0x10);
        bt656::append_field(stream, {12, 288, 3}, true, 0, 1);
        const auto chunks = bt656::chunks(stream);
        rig::save("/tmp/chunks", chunks);

        const auto made_up = [](std::size_t count) {
            std::string list;
            for (; count > 0; count -= std::min<std::size_t>(count, 3)) {
                list += "0\t0\t" + std::to_string(std::min<std::size_t>(count, 3) * 1024) + '\n';
            }
            return list;
        };
        const auto before = top.size() / bt656::payload_bytes;
        std::string list;
        for (std::size_t row = 0; row < packets_.size(); ++row) {
            list += packets_[row] + (row == packet ? made_up(before) : "");
        }
        list += made_up(chunks.size() / 1024 - before - payload_.size() / bt656::payload_bytes);
        rig::save("/tmp/packets", rig::bytes(list.begin(), list.end()));
        unit->tell("replay /tmp/packets /tmp/chunks");
    }

    static void expect_recorded_lines(bt656::view frame, int first_line)
    {
        rig::bytes lines;
        for (int line = first_line; line < first_line + 229; ++line) {
            bt656::append(lines, frame.subspan(2 * line * bt656::row_bytes, bt656::row_bytes));
        }
        rig::save("/tmp/lines", lines);
        EXPECT_EQ(guest::shell("sha256sum /tmp/lines").substr(0, 64),
                  "f901d16bbfc561fa809c2c85b0d34d73c27ff393d427d09fb9aaf3c221fcf6f2");
    }

private:
    rig::bytes payload_;
    std::vector<std::string> packets_;
};

// v4l2-ctl saves no flagged frame, so here the frame begins after the broken lines.
TEST_F(Recording, ComesOutOfV4l2Ctl)
{
    replay(7156, 4, 288 - 229);
    guest::shell("v4l2-ctl --stream-mmap --stream-count=1 --stream-to=/tmp/frame");
    const auto frame = guest::read_file("/tmp/frame");
    ASSERT_EQ(frame.size(), bt656::pal.frame_bytes());
    expect_recorded_lines(rig::bytes(frame.begin(), frame.end()), 288 - 229);
}

TEST_F(Recording, InOnePieceGivesAFlaggedFrameWithEveryWholeLine)
{
    replay(0, 0, 20);
    video.start();
    const auto got = video.next();
    EXPECT_TRUE(got.damaged);
    // The recording's lines end where the driver's padding begins.
    const auto line = [&](int number) {
        return got.data.subspan(2 * number * bt656::row_bytes, bt656::row_bytes);
    };
    int end = 287;
    while (end > 229 && std::ranges::equal(line(end - 1), line(287))) {
        --end;
    }
    expect_recorded_lines(got.data, end - 229);
}

} // namespace
