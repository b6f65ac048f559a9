# SPDX-License-Identifier: MIT
"""pixelwire.framebuf against MicroPython's, and the Meowbit's additions."""

import tempfile
import time
import unittest
from pathlib import Path

import framebuf_scenes
from handmade import gif, gif_frame
from PIL import Image

from pixelwire import framebuf
from pixelwire.meowbit import framebuf as meowbit


def blank(kind, width=16, height=8, module=framebuf):
    buffer = bytearray(2 * width * height)
    return buffer, module.FrameBuffer(buffer, width, height, kind)


class MicroPython(unittest.TestCase):
    maxDiff = None

    def test_pixels_layouts_and_errors_are_those_recorded(self):
        recorded = Path(__file__).with_name("framebuf_scenes.txt").read_text().splitlines()
        self.assertEqual(framebuf_scenes.report(framebuf),
                         [line for line in recorded if not line.startswith("#")])

    def test_each_character_has_its_own_glyph_inside_its_cell(self):
        seen = set()
        for code in range(32, 128):
            buffer = bytearray(24 * 3)
            framebuf.FrameBuffer(buffer, 24, 24, framebuf.MONO_VLSB).text(chr(code), 8, 8)
            self.assertFalse(any(buffer[:32] + buffer[40:]), chr(code))
            seen.add(bytes(buffer))
        self.assertEqual(len(seen), 96)

    def test_text_takes_a_cell_for_each_byte_and_stops_at_nul(self):
        def drawn(*parts):
            buffer, fb = blank(framebuf.GS8, 48)
            for text, x in parts:
                fb.text(text, x, 0, 9)
            return buffer

        self.assertEqual(drawn(("é\nA\0B", 0)),
                         drawn(("\x7f", 0), ("\x7f", 8), ("\x7f", 16), ("A", 24)))
        self.assertEqual(set(drawn(("A", 0))), {0, 9})

    def test_a_driver_can_derive_from_it(self):
        class Oled(framebuf.FrameBuffer):
            def __init__(self):
                self.width, self.height, self.format = "w", "h", "f"
                self.buffer = bytearray(9)
                super().__init__(memoryview(self.buffer)[1:], 8, 8, framebuf.MONO_VLSB)

            def pixel(self, *arguments):
                raise AssertionError("the base class called an override")

        oled = Oled()
        oled.line(0, 0, 7, 7, 1)
        self.assertEqual(list(oled.buffer), [0, 1, 2, 4, 8, 16, 32, 64, 128])

    def test_the_buffer_cannot_be_taken_away(self):
        buffer, fb = blank(framebuf.GS8)
        self.assertRaises(BufferError, buffer.clear)
        del fb
        buffer.clear()


class Meowbit(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def test_24_bit_colours_are_stored_high_byte_first(self):
        buffer, fb = blank(meowbit.RGB565, module=meowbit)
        for x, color in enumerate((0xff0000, 0x00ff00, 0x0000ff, 0xff8135)):
            fb.pixel(x, 0, color)
        self.assertEqual(buffer[:8].hex(" ", 2), "f800 07e0 001f fc06")
        self.assertEqual(fb.pixel(0, 0), 0x00f8)

    def test_a_blit_key_is_a_24_bit_colour(self):
        buffer, fb = blank(meowbit.RGB565, module=meowbit)
        _, sprite = blank(meowbit.RGB565, 2, 1, meowbit)
        sprite.fill(0xff00ff)
        sprite.pixel(1, 0, 0x00ff00)
        fb.blit(sprite, 0, 0, 0xff00ff)
        self.assertEqual(buffer[:4].hex(), "000007e0")

    def test_circles_and_triangles(self):
        buffer, fb = blank(meowbit.PL8, 5, 3, meowbit)
        fb.circle(1, 1, 1, 7)
        fb.traingle(3, 0, 4, 0, 4, 1, 2, True)
        self.assertEqual(buffer[:15].hex(" ", 5), "0007000202 0700070002 0007000000")

    def test_loadbmp_suits_the_format(self):
        path = self.folder / "red.bmp"
        Image.new("RGB", (2, 1), "#ff2121").save(path)
        for module, kind, expected in ((framebuf, framebuf.RGB565, "000004f904f9"),
                                       (meowbit, meowbit.RGB565, "0000f904f904"),
                                       (framebuf, framebuf.PL8, "000202000000"),
                                       (framebuf, framebuf.GS8, "006464000000")):
            buffer, fb = blank(kind, module=module)
            fb.loadbmp(path, 1, 0)
            self.assertEqual(buffer[:6].hex(), expected)
        self.assertRaises(FileNotFoundError, fb.loadbmp, self.folder / "absent.bmp")

    def test_loadgif_calls_back_in_time_and_leaves_no_trail(self):
        path = self.folder / "dot.gif"
        path.write_bytes(gif(2, 1, [gif_frame([[1]], x=x, disposal=2, delay=3) for x in (0, 1)]))
        _, fb = blank(framebuf.RGB565)
        fb.fill(7)
        seen = []
        start = time.monotonic()
        fb.loadgif(path, lambda: seen.append([fb.pixel(x, 2) for x in range(4)]), 1, 2)
        self.assertEqual(seen, [[7, 0xf800, 7, 7], [7, 7, 0xf800, 7]])
        self.assertGreaterEqual(time.monotonic() - start, 0.06)
