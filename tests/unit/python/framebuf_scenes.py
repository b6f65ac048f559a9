# SPDX-License-Identifier: MIT
"""Draws pseudo-random scenes and makes wrong calls, and prints what came of each.

This runs unchanged on MicroPython, where it made framebuf_scenes.txt:

    micropython framebuf_scenes.py
"""

from array import array

FORMATS = ("MONO_VLSB", "RGB565", "GS4_HMSB", "MONO_HLSB", "MONO_HMSB", "GS2_HMSB", "GS8")


class Dice:
    def __init__(self):
        self.state = 1

    def roll(self, low, high):
        self.state = self.state * 48271 % 2147483647
        return low + self.state % (high - low + 1)

    def rolls(self, count, low, high):
        return [self.roll(low, high) for _ in range(count)]

    def bytes(self, count):
        return bytearray(self.rolls(count, 0, 255))


def operations(framebuf, dice):
    def color():
        return (0, 1, 2, 16, -1, 0x12345, dice.roll(0, 0xffff))[dice.roll(0, 6)]

    def near(count):
        return dice.rolls(count, -8, 36)

    def sprite(width, height):
        kind = getattr(framebuf, FORMATS[dice.roll(0, 6)])
        return (dice.bytes(2 * (width + 8) * height), width, height, kind, width + dice.roll(0, 5))

    def far_ellipse(fb):
        xr, yr = dice.rolls(2, 1, 400)
        x, y = ((xr, 0), (0, yr), (xr * 7 // 10, yr * 7 // 10))[dice.roll(0, 2)]
        fb.ellipse(12 - x, 10 + y, xr, yr, color(), dice.roll(0, 1))

    def mapped_blit(fb):
        source = (dice.bytes(40), 9, 7, framebuf.GS4_HMSB)
        fb.blit(source, *(near(2) + [dice.roll(-1, 3), framebuf.FrameBuffer(*sprite(16, 1))]))

    def poly(fb, reach):
        corners = array("h", dice.rolls(dice.roll(0, 15), -reach, reach))
        fb.poly(*(near(2) + [corners, color(), dice.roll(0, 1)]))

    return (
        ("fill", lambda fb: fb.fill(color())),
        ("pixel", lambda fb: (fb.pixel(*(near(2) + [color()])), fb.pixel(*near(2)))[1]),
        ("hline", lambda fb: fb.hline(*(near(3) + [color()]))),
        ("vline", lambda fb: fb.vline(*(near(3) + [color()]))),
        ("line", lambda fb: fb.line(*(near(4) + [color()]))),
        ("long-line", lambda fb: fb.line(*(dice.rolls(2, -900, 900) + near(2) + [color()]))),
        ("rect", lambda fb: fb.rect(*(near(4) + [color(), dice.roll(0, 1)]))),
        ("fill_rect", lambda fb: fb.fill_rect(*(near(4) + [color()]))),
        ("ellipse", lambda fb: fb.ellipse(*(near(2) + dice.rolls(2, 0, 20)
                                            + [color(), dice.roll(0, 1), dice.roll(0, 31)]))),
        ("far-ellipse", far_ellipse),
        ("poly", lambda fb: poly(fb, 20)),
        ("large-poly", lambda fb: poly(fb, 300)),
        ("scroll", lambda fb: fb.scroll(*dice.rolls(2, -30, 30))),
        ("blit", lambda fb: fb.blit(framebuf.FrameBuffer(*sprite(11, 9)),
                                    *(near(2) + [dice.roll(-1, 3)]))),
        ("mapped-blit", mapped_blit),
        ("self-blit", lambda fb: fb.blit(fb, *dice.rolls(2, -5, 5))),
    )


def scenes(framebuf, rounds):
    dice = Dice()
    noise = dice.bytes(2 * 33 * 21)
    for name, operation in operations(framebuf, dice):
        sums = []
        for kind in FORMATS:
            total = 0
            for _ in range(rounds):
                buffer = bytearray(noise)
                stride = dice.roll(27, 33)
                fb = framebuf.FrameBuffer(buffer, 27, 21, getattr(framebuf, kind), stride)
                result = operation(fb)
                total = total * 31 + int.from_bytes(buffer, "big") + (result is None or result + 2)
                total %= 1000000007
            sums.append("%08x" % total)
        yield name + " " + " ".join(sums)


def outcome(call):
    try:
        return repr(call())
    except Exception as error:
        return type(error).__name__


def smallest_buffers(framebuf):
    def smallest(*layout):
        for size in range(999):
            if outcome(lambda: framebuf.FrameBuffer(bytearray(size), *layout)) != "ValueError":
                return str(size)

    for name in FORMATS:
        kind = getattr(framebuf, name)
        shapes = ((1, 1, 1), (5, 9, 5), (9, 8, 13), (3, 17, 16))
        yield "%s=%d " % (name, kind) + " ".join(smallest(w, h, kind, s) for w, h, s in shapes)


def wrong_calls(framebuf):
    fb = framebuf.FrameBuffer(bytearray(64), 8, 8, framebuf.GS8)
    names = {"fb": fb, "new": framebuf.FrameBuffer, "b": bytearray(64), "framebuf": framebuf}
    for call in ("new(b, 0, 1, 6)", "new(b, 1, -1, 6)", "new(b, 4, 4, 6, 3)", "new(b, 4, 4, 7)",
                 "new(b, 65536, 1, 0)", "new(b, 4.0, 4, 6)", "new(b, 4, 4)",
                 "new(bytes(b), 4, 4, 6)",
                 "new(None, 4, 4, 6)", "new([0] * 64, 4, 4, 6)", "fb.fill()", "fb.fill(1.0)",
                 "fb.fill('red')", "fb.fill(None)", "fb.fill(True)", "fb.pixel(8, 0)",
                 "fb.pixel(0, -1)", "fb.pixel(0.5, 0)", "fb.pixel(0, 0)",
                 "fb.line(0, 0, 1.5, 1, 1)",
                 "fb.hline(0, 0, 1 << 70, 1)", "fb.rect(0, 0, 2, 2, 1, f=True)", "fb.text(5, 0, 0)",
                 "fb.text(b'a', 0, 0)", "fb.poly(0, 0, [0, 0, 1, 1], 1)", "fb.blit(b, 0, 0)",
                 "fb.blit((b, 2, 2), 0, 0)", "fb.blit((b, 9, 9, 6), 0, 0)",
                 "fb.blit([bytes(b), 2, 2, 6], 0, 0, -1, None)", "fb.scroll(1)", "fb.width",
                 "len(memoryview(fb))", "framebuf.FrameBuffer1(b, 8, 8).pixel(0, 0)",
                 "framebuf.MVLSB"):
        yield call + " -> " + outcome(lambda: eval(call, names))


def report(framebuf, rounds=150):
    parts = (scenes(framebuf, rounds), smallest_buffers(framebuf), wrong_calls(framebuf))
    return [line for part in parts for line in part]


if __name__ == "__main__":
    print("\n".join(report(__import__("framebuf"))))
