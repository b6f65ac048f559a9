# SPDX-License-Identifier: MIT
"""Real boards' devicetrees to apply the overlays to."""

import lzma
import tarfile
from pathlib import Path

from labrun import kernels
from labrun.host import run
from labrun.machine import preprocess

# What Raspberry Pi's own trees, which Debian does not carry, add to mainline's.
# The PWM is as in 6.1.
VENDOR_ADDITIONS = """
&gpio { spi0_cs_pins: spi0-cs-pins { brcm,pins = <8 7>; brcm,function = <1>; }; };
&pwm { #pwm-cells = <2>; };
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
    for label in ("gpio", "pwm", "spi", "spi0_gpio7"):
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
