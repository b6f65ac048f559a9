# SPDX-License-Identifier: MIT
"""Real boards' devicetrees, and a reader of overlay parameters to try on them."""

import lzma
import re
import struct
import tarfile
from pathlib import Path

import libfdt
from labrun import kernels
from labrun.host import run
from labrun.machine import preprocess

# What Raspberry Pi's own trees, which Debian does not carry, add to mainline's.
VENDOR_ADDITIONS = """
&gpio { spi0_cs_pins: spi0-cs-pins { brcm,pins = <8 7>; brcm,function = <1>; }; };
spi0: &spi {
    pinctrl-names = "default";
    pinctrl-0 = <&spi0_gpio7>;
    cs-gpios = <&gpio 8 1>, <&gpio 7 1>;
    spidev0: spidev@0 { compatible = "spidev"; reg = <0>; };
    spidev1: spidev@1 { compatible = "spidev"; reg = <1>; };
};
"""


def packaged(version, name):
    return next(kernels.fetch(version).root.glob(f"usr/lib/**/{name}.dtb"))


def like_the_vendors(tree, folder):
    source = run("dtc", "-qOdts", tree)
    for label in ("gpio", "spi", "spi0_gpio7"):
        path = run("fdtget", tree, "/__symbols__", label).strip()
        source += f"{label}: &{{{path}}} {{ }};\n"
    result = folder / f"vendor-{tree.name}"
    run("dtc", "-q@", "-o", result, stdin=source + VENDOR_ADDITIONS)
    return result


def rockchip_with_symbols(name, folder):
    """Debian compiles this tree without symbols; Armbian's has them."""
    wanted, found = "/arch/arm64/boot/dts/rockchip/", False
    with lzma.open(kernels.source_archive()) as stream, \
            tarfile.open(fileobj=stream, mode="r|") as archive:
        for member in archive:
            if wanted in member.name and member.isfile():
                (folder / Path(member.name).name).write_bytes(archive.extractfile(member).read())
                found = True
            elif found:
                break
    result = folder / f"{name}.dtb"
    run("dtc", "-q@", "-o", result,
        stdin=preprocess(folder / f"{name}.dts", kernels.fetch(kernels.DEFAULT)))
    return result


def load(path):
    tree = libfdt.Fdt(Path(path).read_bytes())
    tree.resize(tree.totalsize() + 4096)
    return tree


def nodes(tree):
    offset, depth = 0, 0
    while offset >= 0 and depth >= 0:
        yield offset
        offset, depth = tree.next_node(offset, depth, libfdt.QUIET_NOTFOUND)


def get(tree, node, name):
    value = tree.getprop(node, name, libfdt.QUIET_NOTFOUND)
    return None if isinstance(value, int) else bytes(value)


def cells(tree, node, name):
    return [cell for cell, in struct.iter_unpack(">I", get(tree, node, name))]


def parameters(overlay):
    offset = overlay.first_property_offset(overlay.path_offset("/__overrides__"))
    while offset >= 0:
        yield overlay.get_property_by_offset(offset).name
        offset = overlay.next_property_offset(offset, libfdt.QUIET_NOTFOUND)


def _switch_fragments(overlay, switches, value):
    for sign, number in re.findall(r"([-+=!])(\d+)", switches):
        on = {"+": True, "-": False, "=": value != "0", "!": value == "0"}[sign]
        body = overlay.first_subnode(overlay.path_offset(f"/fragment@{number}"))
        overlay.set_name(body, "__overlay__" if on else "__dormant__")


def _set_cell(overlay, node, name, offset, number):
    old = get(overlay, node, name) or bytes(4)
    assert offset + 4 <= len(old), f"{name} has no cell at {offset}"
    overlay.setprop(node, name, old[:offset] + struct.pack(">I", number) + old[offset + 4:])
    if name == "reg":
        overlay.set_name(node, f"{overlay.get_name(node).partition('@')[0]}@{number:x}")


def set_parameter(overlay, name, value):
    """Does what the Raspberry Pi's boot loader is documented to do for dtoverlay=...,name=value."""
    rest = get(overlay, overlay.path_offset("/__overrides__"), name)
    while rest:
        phandle, = struct.unpack_from(">I", rest)
        text, rest = rest[4:].split(b"\0", 1)
        if phandle == 0:
            _switch_fragments(overlay, text.decode(), value)
            continue
        node = overlay.node_offset_by_phandle(phandle)
        target, offset, table = re.fullmatch(r"([^:{]+)(?::(\d+))?(?:\{(.*)\})?",
                                             text.decode()).groups()
        chosen = dict(pair.split("=") for pair in table.split(","))[value] if table else value
        if offset:
            _set_cell(overlay, node, target, int(offset), int(chosen))
        elif target == "name":
            overlay.set_name(node, chosen)
        else:
            overlay.setprop_str(node, target, chosen)
