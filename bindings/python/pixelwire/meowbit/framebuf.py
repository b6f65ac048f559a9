# SPDX-License-Identifier: MIT
"""KittenBot's framebuf: RGB565 takes 24-bit colours, and stores them with the high byte first."""

import operator
from typing import Any

from .. import framebuf
from .._native import Canvas
from .._types import PixelValue
from ..framebuf import GS2_HMSB, GS4_HMSB, GS8, MONO_HLSB, MONO_HMSB, MONO_VLSB, MVLSB, PL8, RGB565

__all__ = ["FrameBuffer", "GS2_HMSB", "GS4_HMSB", "GS8", "MONO_HLSB", "MONO_HMSB", "MONO_VLSB",
           "MVLSB", "PL8", "RGB565"]


class FrameBuffer(framebuf.FrameBuffer):
    """As on the Meowbit, pixel(x, y) returns the stored word, and not the colour that was drawn."""

    def __init__(self, buffer: Any, width: int, height: int, format: int,
                 stride: int | None = None, /) -> None:
        super().__init__(buffer, width, height, format, stride)
        self.__true_color = format == RGB565
        self.__image = self._as_values()
        if self.__true_color:
            self.__image = Canvas(width, height, "rgb565_be", buffer, self.__image.stride)

    def _as_image(self) -> Canvas:
        return self.__image

    def _to_ink(self, c: int) -> PixelValue:
        if not self.__true_color:
            return super()._to_ink(c)
        c = operator.index(c)
        word = (c >> 8 & 0xf800) | (c >> 5 & 0x07e0) | (c >> 3 & 0x001f)
        return PixelValue(word >> 8 | (word & 0xff) << 8)

    def blit(self, fbuf: Any, x: int, y: int, key: int = -1, palette: Any = None, /) -> None:
        """Where the values copied are RGB565, `key` is a 24-bit colour too."""
        copied = fbuf if palette is None else palette
        if key != -1 and isinstance(copied, FrameBuffer) and copied.__true_color:
            key = copied._to_ink(key)
        super().blit(fbuf, x, y, key, palette)

    def circle(self, x: int, y: int, r: int, c: int, f: object = False, /) -> None:
        self._as_values().ellipse(x, y, r, r, self._to_ink(c), bool(f))

    def triangle(self, x0: int, y0: int, x1: int, y1: int, x2: int, y2: int, c: int,
                 f: object = False, /) -> None:
        self._as_values().polygon([(x0, y0), (x1, y1), (x2, y2)], self._to_ink(c), bool(f))

    traingle = triangle  # KittenBot's spelling.
