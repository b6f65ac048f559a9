# SPDX-License-Identifier: MIT
"""Writes the BMP and GIF variants that common programs read but do not write."""

import struct

BLACK, RED, GREEN, BLUE = COLORS = [(0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)]


def bmp(width, height, bits, pixels, *, header=40, compression=0, masks=(), colors=COLORS):
    if header == 12:
        info = struct.pack("<IHHHH", header, width, height, 1, bits)
    else:
        info = struct.pack("<IiiHHIIiiII", header, width, height, 1, bits, compression, 0, 0, 0,
                           len(colors) if bits <= 8 else 0, 0)[:header]
    info = (info + struct.pack(f"<{len(masks)}I", *masks)).ljust(header, b"\0")
    if bits <= 8:
        entry_size = 3 if header == 12 else 4
        info += b"".join(bytes(color[::-1]).ljust(entry_size, b"\0") for color in colors)
    offset = 14 + len(info)
    return b"BM" + struct.pack("<III", offset + len(pixels), 0, offset) + info + bytes(pixels)


def gif_frame(rows, *, x=0, y=0, disposal=0, delay=0, transparent=None, colors=None):
    """Codes are 8 bits wide, and stay so because a clear code comes before every pixel."""
    flags = disposal << 2 | (transparent is not None)
    control = b"!\xf9\x04" + struct.pack("<BHBB", flags, delay, transparent or 0, 0)
    descriptor = b"," + struct.pack("<HHHHB", x, y, len(rows[0]), len(rows), 0x81 if colors else 0)
    codes = bytes(code for row in rows for index in row for code in (0x80, index)) + b"\x81"
    table = b"".join(map(bytes, colors or ()))
    return control + descriptor + table + b"\x07" + bytes([len(codes)]) + codes + b"\0"


def gif(width, height, blocks):
    screen = struct.pack("<HHBBB", width, height, 0x81, 0, 0) + b"".join(map(bytes, COLORS))
    return b"GIF89a" + screen + b"".join(blocks) + b";"
