# SPDX-License-Identifier: MIT
"""Compiled devicetrees as objects, and the Raspberry Pi's overlay parameters.

Debian 12's python3-libfdt corrupts reference counts, and no Debian package reads the parameters.
"""

import re
import struct

BEGIN_NODE, END_NODE, PROPERTY, END = 1, 2, 3, 9


class Node:
    def __init__(self, name, parent):
        self.name, self.parent, self.properties, self.children = name, parent, {}, []
        self.root = parent.root if parent else self

    @property
    def path(self):
        return f"{self.parent.path}/{self.name}" if self.parent else ""

    def walk(self):
        yield self
        for child in self.children:
            yield from child.walk()

    def at(self, path):
        return next((node for node in self.walk() if node.path == path), None)

    def get(self, name):
        return self.properties.get(name)

    def cells(self, name):
        return [cell for cell, in struct.iter_unpack(">I", self.properties[name])]

    def resolve(self, phandle):
        wanted = struct.pack(">I", phandle)
        return next(node for node in self.root.walk() if node.get("phandle") == wanted)

    def source(self):
        body = [f"{name} = [{value.hex()}];" for name, value in self.properties.items()]
        body += [child.source() for child in self.children]
        return f"{self.name or '/dts-v1/; /'} {{ {' '.join(body)} }};\n"


def load(path):
    blob = path.read_bytes()
    at, strings = struct.unpack_from(">II", blob, 8)
    node = None
    while (token := struct.unpack_from(">I", blob, at)[0]) != END:
        at += 4
        if token == BEGIN_NODE:
            name = blob[at:blob.index(0, at)].decode()
            node, at = Node(name, node), at + len(name) + 1
        elif token == END_NODE and node.parent:
            node.parent.children.append(node)
            node = node.parent
        elif token == PROPERTY:
            size, name = struct.unpack_from(">II", blob, at)
            name = blob[strings + name:blob.index(0, strings + name)].decode()
            node.properties[name], at = blob[at + 8:at + 8 + size], at + 8 + size
        at += -at % 4
    return node


def _rename(node, name):
    """The boot loader resolves references before it renames; fdtoverlay does it afterwards."""
    old = node.path.encode()
    if mirror := node.root.at("/__local_fixups__" + node.path):
        mirror.name = name
    node.name = name
    fixups = node.root.at("/__fixups__").properties
    for label, places in fixups.items():
        fixups[label] = re.sub(re.escape(old) + b"(?=[:/])", node.path.encode(), places)


def set_parameter(overlay, name, value):
    """Does what the boot loader is documented to do for dtoverlay=...,name=value."""
    rest = overlay.at("/__overrides__").properties[name]
    while rest:
        phandle, = struct.unpack_from(">I", rest)
        text, rest = rest[4:].split(b"\0", 1)
        if phandle == 0:
            for sign, number in re.findall(r"([-+=!])(\d+)", text.decode()):
                on = {"+": True, "-": False, "=": value != "0", "!": value == "0"}[sign]
                _rename(overlay.at(f"/fragment@{number}").children[0],
                        "__overlay__" if on else "__dormant__")
            continue
        node = overlay.resolve(phandle)
        target, offset, table = re.fullmatch(r"([^:{]+)(?::(\d+))?(?:\{(.*)\})?",
                                             text.decode()).groups()
        chosen = dict(pair.split("=") for pair in table.split(","))[value] if table else value
        if target == "name":
            _rename(node, chosen)
        elif offset:
            cells = bytearray(node.get(target) or bytes(4))
            struct.pack_into(">I", cells, int(offset), int(chosen))
            node.properties[target] = bytes(cells)
            if target == "reg":
                _rename(node, f"{node.name.partition('@')[0]}@{int(chosen):x}")
        else:
            node.properties[target] = chosen.encode() + b"\0"
