# SPDX-License-Identifier: MIT
"""The overlays, applied to real boards' trees and held against the schemas."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

import fdt
import trees
from labrun.host import ROOT, run

SCHEMAS = ROOT / "bindings/devicetree"
KINDS = ["kittenbot-meowbit-lcd", "pimoroni-breakout-0in96", "enforma", "hanover", "hanover-pwm",
         "masterkeys"]
HEADER_PIN_OF_BCM = {5: 29, 6: 31, 9: 21, 12: 32, 13: 33, 16: 36, 17: 11, 18: 12, 19: 35, 20: 38,
                     21: 40, 22: 15, 23: 16, 24: 18, 25: 22, 27: 13}
# A legal value that is no default, and the property that it must end up in.
SETTINGS = {
    "speed": ("4000000", "spi-max-frequency"), "rotation": ("270", "rotation"),
    "width": ("96", "sitronix,width"), "height": ("100", "sitronix,height"),
    "ram-width": ("132", "sitronix,ram-width"), "ram-height": ("162", "sitronix,ram-height"),
    "x-offset": ("5", "sitronix,column-offset"), "y-offset": ("7", "sitronix,row-offset"),
    "invert": ("1", "sitronix,invert-colors"), "depth": ("12", "sitronix,color-depth"),
    "modules-wide": ("3", "enforma,modules-wide"), "modules-high": ("2", "enforma,modules-high"),
    "bits": ("4", "enforma,bits-per-color"), "refresh": ("100", "refresh-rate-hz"),
    "panels": ("6", "hanover,panels"), "step-delay-ns": ("8000", "hanover,step-delay-ns"),
    "chain-length": ("6", "macroblock,chain-length"), "cs": ("1", "reg"),
}


def complaints(*command):
    done = subprocess.run(command, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return done.stdout + (f"status {done.returncode}" if done.returncode else "")


class Overlays(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.warnings = complaints("make", "-sC", ROOT / "dts", f"O={cls.folder}")
        cls.schema = cls.folder / "schema.json"
        run("dt-mk-schema", "-j", "-o", cls.schema, SCHEMAS)
        pis = [trees.packaged("6.12", name) for name in (
            "bcm2711-rpi-4-b", "bcm2837-rpi-3-b", "bcm2837-rpi-3-b-plus", "bcm2837-rpi-zero-2-w")]
        cls.boards = {
            "rpi": [trees.like_the_vendors(tree, cls.folder) for tree in pis[:2]],
            "rpi-mainline": pis,
            "rpi5-mainline": [trees.packaged("backports", "bcm2712-rpi-5-b")],
            "radxa-zero3": [trees.rockchip_with_symbols("rk3566-radxa-zero-3w", cls.folder)],
        }

    def names(self, host):
        return sorted(path.stem.removeprefix("pixelwire-")
                      for path in (self.folder / host).iterdir())

    def apply(self, host, name, board=None, **parameters):
        overlay = self.folder / host / f"pixelwire-{name}.dtbo"
        if parameters:
            tree, overlay = fdt.load(overlay), self.folder / "set.dtbo"
            for parameter, value in parameters.items():
                fdt.set_parameter(tree, parameter, value)
            run("dtc", "-qf", "-o", overlay, stdin=tree.source())
        result = self.folder / f"{host}+{name}.dtb"
        run("fdtoverlay", "-i", board or self.boards[host][0], "-o", result, overlay)
        return result

    def device(self, result):
        found = [node for node in fdt.load(result).walk()
                 if re.match("display@|led-matrix", node.name)]
        self.assertEqual(len(found), 1)
        return found[0]

    def lines(self, node):
        """Each GPIO that the device and its backlight take, as (controller, line)."""
        owners = [node, node.resolve(*node.cells("backlight"))] if node.get("backlight") else [node]
        words = [cell for owner in owners for name in sorted(owner.properties)
                 if name.endswith("gpios") for cell in owner.cells(name)]
        return [(node.resolve(words[i]), words[i + 1]) for i in range(0, len(words), 3)]

    def violations(self, results):
        return complaints("dt-validate", "-s", self.schema, *results)

    def test_they_compile_without_warnings(self):
        self.assertEqual(self.warnings, "")

    def test_each_compatible_of_the_schemas_has_an_overlay(self):
        documented = {name for path in SCHEMAS.iterdir() for name in re.findall(
            r"^\s+(?:-|const:) (\w+,[\w-]+)$", path.read_text().split("  reg:")[0], re.MULTILINE)}
        devices = [self.device(self.apply("rpi", name)) for name in self.names("rpi")]
        self.assertEqual({node.get("compatible")[:-1].decode() for node in devices}, documented)

    def test_each_applies_to_each_board_and_takes_no_pin_twice(self):
        for host, boards in self.boards.items():
            self.assertGreaterEqual(len(self.names(host)), 14)
            for board in boards:
                for name in self.names(host):
                    with self.subTest(board=board.name, overlay=name):
                        node = self.device(self.apply(host, name, board))
                        self.assertIn(node.parent.get("status"), (None, b"okay\0"))
                        lines = self.lines(node)
                        self.assertEqual(len(lines), len(set(lines)))
                        for controller, _ in lines:
                            self.assertIsNotNone(controller.get("gpio-controller"))
                        if node.get("pwms"):
                            pwm, *cells = node.cells("pwms")
                            self.assertEqual(node.resolve(pwm).cells("#pwm-cells"), [len(cells)])

    def test_no_gpio_is_also_a_pin_of_the_bus_or_the_pwm(self):
        for host in ("rpi", "rpi-mainline"):
            for name in self.names(host):
                node = self.device(self.apply(host, name))
                provider = node.parent
                if node.get("pwms"):
                    provider = node.resolve(node.cells("pwms")[0])
                if provider.parent:
                    taken = {pin for group in provider.cells("pinctrl-0") for pin in
                             node.resolve(group).cells("brcm,pins")}
                    self.assertTrue(taken & {10, 12}, name)
                    self.assertFalse(taken & {line for _, line in self.lines(node)}, name)

    def test_the_radxa_uses_the_same_header_pins_by_its_trees_own_names(self):
        for name in set(self.names("radxa-zero3")) - {"pimoroni-breakout-0in96"}:
            expected = [f"pin-{HEADER_PIN_OF_BCM[line]}"
                        for _, line in self.lines(self.device(self.apply("rpi", name)))]
            node = self.device(self.apply("radxa-zero3", name))
            self.assertEqual([bank.get("gpio-line-names").split(b"\0")[line].decode()[:6]
                              for bank, line in self.lines(node)], expected, name)

    def test_the_chosen_chip_select_alone_is_freed_from_spidev(self):
        for name, given, freed in [("enforma", {}, 0), ("enforma", {"cs": "1"}, 1),
                                   ("waveshare-lcd-1in8", {"cs": "1"}, 1),
                                   ("pimoroni-breakout-0in96", {}, 1),
                                   ("pimoroni-breakout-0in96", {"cs": "0"}, 0)]:
            node = self.device(self.apply("rpi", name, **given))
            self.assertEqual(node.cells("reg"), [freed])
            states = [node.root.at(f"{node.parent.path}/spidev@{select}").get("status")
                      for select in (freed, 1 - freed)]
            self.assertEqual(states, [b"disabled\0", None], (name, given))

    def test_each_parameter_works_and_is_documented(self):
        manual, results = (ROOT / "docs/overlays.md").read_text(), []
        for name in KINDS:
            overlay = fdt.load(self.folder / f"rpi/pixelwire-{name}.dtbo")
            offered = overlay.at("/__overrides__").properties
            pins = {key: str(30 + i) for i, key in enumerate(offered) if key.endswith("-pin")}
            others = {"bgr": "1", "color-order": "grb", "backlight-active-low": "1"}
            values = {key: (pins | others).get(key) or SETTINGS[key][0] for key in offered}
            results.append(self.apply("rpi", name, **values))
            node = self.device(results[-1])
            self.assertEqual(sorted(str(line) for _, line in self.lines(node)),
                             sorted(pins.values()), name)
            for key in offered:
                self.assertIn(f"`{re.sub(r'[1-7]', '0', key)}`", manual)
                if key in SETTINGS:
                    self.assertEqual(node.cells(SETTINGS[key][1]), [int(values[key])], key)
            if "bgr" in offered:
                self.assertEqual(node.get("sitronix,color-order"), b"bgr\0")
        self.assertEqual(self.new_violations("rpi", results), set())

    def new_violations(self, host, results):
        """Those that the board's own tree does not have already."""
        board = self.boards[host][0]
        found = {path: set() for path in map(str, [board, *results])}
        for path, text in re.findall(r"^(\S+\.dtb): ?(.*)$", self.violations(found), re.MULTILINE):
            found[path].add(text)
        return set().union(*found.values()) - found[str(board)]

    def test_the_results_meet_the_schemas(self):
        for host in self.boards:
            names = self.names(host) if host == "rpi-mainline" else KINDS[1:4] + KINDS[5:]
            results = [self.apply(host, name) for name in names if name in self.names(host)]
            self.assertEqual(self.new_violations(host, results), set(), host)

    def test_a_wrong_value_is_a_violation(self):
        found = self.new_violations("rpi", [self.apply("rpi", KINDS[0], rotation="45")])
        self.assertRegex("".join(found), "rotation.*45")

    def test_the_schemas_and_their_examples_are_valid(self):
        self.assertEqual(complaints("dt-doc-validate", "-u", SCHEMAS, *SCHEMAS.iterdir()), "")
        examples = []
        for schema in SCHEMAS.iterdir():
            examples.append(self.folder / f"{schema.stem}.example.dtb")
            run("dtc", "-q", "-o", examples[-1], stdin=run("dt-extract-example", schema))
        self.assertEqual(self.violations(examples), "")
