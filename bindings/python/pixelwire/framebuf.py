# SPDX-License-Identifier: MIT
"""MicroPython's framebuf module, with the Meowbit's PL8, loadbmp and loadgif.

Constants, arguments, buffer layouts, errors and pixels are MicroPython's; only the 8x8 glyphs
differ. For the Meowbit's 24-bit colours, use pixelwire.meowbit.framebuf.
"""

import array
import operator
import os
import time
from typing import Any, Callable, overload

from ._native import MEOWBIT_PALETTE, Animation, Canvas, Exporter, Font, Image
from ._types import PixelValue

__all__ = ["FrameBuffer", "FrameBuffer1", "GS2_HMSB", "GS4_HMSB", "GS8", "MONO_HLSB", "MONO_HMSB",
           "MONO_VLSB", "MVLSB", "PL8", "RGB565"]


class _Paletted(int):
    """Equal to GS8, as on the Meowbit, but with the Meowbit's colours."""


MONO_VLSB = MVLSB = 0
RGB565 = 1
GS4_HMSB = 2
MONO_HLSB = 3
MONO_HMSB = 4
GS2_HMSB = 5
GS8 = 6
PL8: int = _Paletted(GS8)

# Each format's name in the SDK, and the bits that a step to the right takes in its row of bytes.
_LAYOUTS = {
    MONO_VLSB: ("index1_vertical", 8),
    RGB565: ("rgb565", 16),
    GS4_HMSB: ("index4", 4),
    MONO_HLSB: ("index1", 1),
    MONO_HMSB: ("index1_lsb", 1),
    GS2_HMSB: ("index2_lsb", 2),
    GS8: ("index8", 8),
}
_MAX_SIDE = 0xffff
_FONT = Font(height=8)
# Text is drawn byte by byte, with a mark for each that is not printable ASCII.
_PRINTABLE = bytes(code if 32 <= code < 127 else 127 for code in range(256))

_Path = str | os.PathLike[str]


def _layout(width: int, height: int, format: int, stride: int | None = None) -> tuple[str, int]:
    """The SDK's format, and the stride in bytes."""
    width, height = operator.index(width), operator.index(height)
    stride = width if stride is None else operator.index(stride)
    if not (1 <= width <= stride <= _MAX_SIDE and 1 <= height <= _MAX_SIDE):
        raise ValueError(f"invalid size {width}x{height} with a stride of {stride}")
    if operator.index(format) not in _LAYOUTS:
        raise ValueError("invalid format")
    name, bits = _LAYOUTS[format]
    return name, (stride * bits + 7) // 8


def _stored(source: "FrameBuffer | tuple[Any, ...] | list[Any]") -> Image:
    """The values in a FrameBuffer, or in (buffer, width, height, format[, stride])."""
    if isinstance(source, FrameBuffer):
        return source._as_values()
    if not isinstance(source, (tuple, list)):
        raise TypeError("a FrameBuffer, a tuple or a list is required")
    if len(source) not in (4, 5):
        raise ValueError("(buffer, width, height, format[, stride]) is required")
    return Image(source[0], source[1], source[2], *_layout(*source[1:]))


class FrameBuffer(Exporter):
    """Draws on a bytearray or any other writable buffer.

    Display drivers derive from this class and set attributes such as `width` and `buffer`, so it
    has no public attributes, and no method calls another that a driver might have replaced.
    """

    def __init__(self, buffer: Any, width: int, height: int, format: int,
                 stride: int | None = None, /) -> None:
        name, row_bytes = _layout(width, height, format, stride)
        self.__canvas = Canvas(width, height, name, memoryview(buffer), row_bytes)
        self.__size = self.__canvas.size
        self.__one_bit = name.startswith("index1")
        if isinstance(format, _Paletted):
            self.__canvas.palette = list(MEOWBIT_PALETTE)

    def _as_values(self) -> Canvas:
        """The buffer as drawing and pixel() see it."""
        return self.__canvas

    def _as_image(self) -> Canvas:
        """The buffer as a screen and a picture file see it."""
        return self.__canvas

    def _to_ink(self, c: int) -> PixelValue:
        c = operator.index(c)
        return PixelValue(c != 0 if self.__one_bit else c)

    def fill(self, c: int, /) -> None:
        self.__canvas.fill(self._to_ink(c))

    @overload
    def pixel(self, x: int, y: int, /) -> int | None: ...

    @overload
    def pixel(self, x: int, y: int, c: int, /) -> None: ...

    def pixel(self, x: int, y: int, c: int | None = None, /) -> int | None:
        """Sets a pixel or, without `c`, returns it: None if it is outside."""
        if c is not None:
            self.__canvas.pixel(x, y, self._to_ink(c))
            return None
        x, y = operator.index(x), operator.index(y)
        width, height = self.__size
        return self.__canvas.value_at(x, y) if 0 <= x < width and 0 <= y < height else None

    def hline(self, x: int, y: int, w: int, c: int, /) -> None:
        self.__canvas.rect(x, y, w, 1, self._to_ink(c), True)

    def vline(self, x: int, y: int, h: int, c: int, /) -> None:
        self.__canvas.rect(x, y, 1, h, self._to_ink(c), True)

    def line(self, x1: int, y1: int, x2: int, y2: int, c: int, /) -> None:
        self.__canvas.line(x1, y1, x2, y2, self._to_ink(c))

    def fill_rect(self, x: int, y: int, w: int, h: int, c: int, /) -> None:
        self.__canvas.rect(x, y, w, h, self._to_ink(c), True)

    def rect(self, x: int, y: int, w: int, h: int, c: int, f: object = False, /) -> None:
        ink = self._to_ink(c)
        self.__canvas.rect(x, y, w, h, ink, bool(f))
        # With one side of no length, MicroPython still draws the other two edges.
        if not f and w <= 0:
            for edge in (x, max(x + w - 1, -1)):
                self.__canvas.rect(edge, y, 1, h, ink, True)
        if not f and h <= 0:
            for edge in (y, max(y + h - 1, -1)):
                self.__canvas.rect(x, edge, w, 1, ink, True)

    def ellipse(self, x: int, y: int, xr: int, yr: int, c: int, f: object = False,
                m: int = 15, /) -> None:
        """The bits of `m` choose quadrants, anticlockwise from the top right."""
        self.__canvas.ellipse(x, y, xr, yr, self._to_ink(c), bool(f), m & 15)

    def poly(self, x: int, y: int, coords: "array.array[int] | bytes | bytearray | memoryview",
             c: int, f: object = False, /) -> None:
        """`coords` is an array such as array('h', [x0, y0, x1, y1, ...])."""
        numbers = iter(memoryview(coords).tolist())
        self.__canvas.polygon(zip(numbers, numbers), self._to_ink(c), bool(f), x, y)

    def text(self, s: str | bytes, x: int, y: int, c: int = 1, /) -> None:
        if not isinstance(s, (str, bytes)):
            raise TypeError(f"can't convert '{type(s).__name__}' object to str implicitly")
        codes = s.encode(errors="surrogatepass") if isinstance(s, str) else s
        printable = codes.partition(b"\0")[0].translate(_PRINTABLE).decode()
        self.__canvas.text(printable, x, y, self._to_ink(c), _FONT)

    def scroll(self, xstep: int, ystep: int, /) -> None:
        self.__canvas.scroll(xstep, ystep)

    def blit(self, fbuf: "FrameBuffer | tuple[Any, ...] | list[Any]", x: int, y: int,
             key: int = -1, palette: "FrameBuffer | tuple[Any, ...] | list[Any] | None" = None,
             /) -> None:
        """Copies values. `palette`, one pixel high, maps them before `key` is compared."""
        values = []
        if palette is not None:
            table = _stored(palette)
            values = [table.value_at(index, 0) for index in range(table.width)]
        self.__canvas.blit_values(_stored(fbuf), x, y, key & 0xffffffff, values)

    def loadbmp(self, path: _Path, x: int = 0, y: int = 0, /) -> None:
        """Draws a picture file, of any kind that load_frames() reads, unscaled."""
        self._as_image().blit(next(iter(Animation(path))), x, y)

    def loadgif(self, path: _Path, callback: Callable[[], object] | None = None, x: int = 0,
                y: int = 0, /) -> None:
        """Plays an animation once. After each frame it calls `callback`, which can show it.

        Without a callback nothing could be seen, so the frames' delays are not waited for.
        """
        clip = Animation(path)
        behind = Canvas(*clip.size, self.__canvas.format)
        behind.blit_values(self.__canvas, -x, -y)
        for frame in clip:
            due = time.monotonic() + frame.duration_ms / 1000
            self.__canvas.blit_values(behind, x, y)
            self._as_image().blit(frame, x, y)
            if callback is not None:
                callback()
                time.sleep(max(due - time.monotonic(), 0))


def FrameBuffer1(buffer: Any, width: int, height: int, stride: int | None = None,
                 /) -> FrameBuffer:
    """MicroPython's old way to make a MONO_VLSB FrameBuffer."""
    return FrameBuffer(buffer, width, height, MONO_VLSB, stride)
