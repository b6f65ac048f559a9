# SPDX-License-Identifier: MIT
"""Boots the lab, loads the drivers, and runs a command there.

The command's output and exit status are passed on. The checkout and the current
folder are at their own paths in the guest. A kernel warning, a rule breach, a
hang or a lab that cannot start gives status 125.
"""

import argparse
import signal
import sys
import tempfile
from pathlib import Path

from . import debug_kernel, kernels, modules, programs, rootfs
from .host import BUILD, ROOT, LabError, locked, run_aloud
from .machine import Job, Machine, board_file
from .supervisor import Verdict, supervise

LAB_FAILED = 125
LOG_LINES_SHOWN = 60
USUAL_TARGETS = ["product", "v4l2-compliance"]


def _folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"{text} is not a folder")
    return Path(text).resolve()


def _setting(text: str) -> str:
    name, equals, _ = text.partition("=")
    if not (equals and name.isidentifier()):
        raise argparse.ArgumentTypeError(f"{text} is not NAME=VALUE")
    return text


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/lab/run", description=__doc__, allow_abbrev=False,
                                     usage="%(prog)s [OPTION...] -- COMMAND...")
    add = parser.add_argument
    add("--board", metavar="NAME", default="default",
        help="a board in tools/lab/boards, or a .dtso file of your own")
    add("--kernel", metavar="VERSION", default=kernels.DEFAULT,
        help="6.1, 6.12 (the default), backports or a version in it, or debug")
    add("--out", metavar="DIR", type=lambda text: Path(text).resolve(),
        help="leave a PNG of each display, and kernel.log, in this folder")
    add("--clock", choices=["counted", "real"], default="counted",
        help="one CPU whose instructions take 1 ns each (the default), or two on the host's clock")
    add("--timeout", metavar="SECONDS", type=float, default=300,
        help="host time after which the run counts as hung (default 300; 0 for none)")
    add("--share", metavar="DIR", type=_folder, action="append", default=[],
        help="one more folder for the guest to see")
    add("--env", metavar="NAME=VALUE", type=_setting, action="append", default=[],
        help="a variable for the command")
    add("--target", metavar="NAME", action="append",
        help="a CMake target to build first, in place of the SDK, the CLI and Python")
    add("--sanitize", metavar="LIST", default="", choices=["address,undefined", "thread"],
        help="build the SDK and the programs with address,undefined or with thread")
    add("--deb", metavar="FILE", type=Path, action="append", default=[],
        help="an arm64 package to unpack in the guest; pixelwire's replace the checkout's build")
    add("--mainline", action="store_true",
        help="add mainline's st7735r and its mipi-dbi layer, and build against that layer")
    add("--kernel-arg", metavar="WORD", action="append", default=[],
        help="a word for the kernel's command line, such as a module's parameter")
    add("--qemu-arg", metavar="WORD", action="append", default=[],
        help="a word for QEMU's command line, as --qemu-arg=-device --qemu-arg=bochs-display")
    add("command", metavar="COMMAND", nargs="+", help=argparse.SUPPRESS)
    return parser.parse_args()


def fetch_kernel(version: str) -> kernels.Kernel:
    if version != "debug":
        return kernels.fetch(version)
    run_aloud(ROOT / "tools/packages/install", "deep")
    return debug_kernel.fetch()


def _run(options: argparse.Namespace) -> Verdict:
    job = Job(options.command, options.board, options.clock == "counted", options.out,
              options.share, options.env, options.kernel_arg, options.qemu_arg)
    board_file(job.board)
    job.shared_folders()
    if job.out:
        job.out.mkdir(parents=True, exist_ok=True)

    run_aloud(ROOT / "tools/packages/install", "lab")
    kernel = fetch_kernel(options.kernel)
    root = rootfs.fetch()
    BUILD.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="lab-", dir=BUILD) as scratch:
        machine = Machine(job, kernel, root, Path(scratch))
        machine.unpack(options.deb)
        drivers = next(machine.stage.glob("usr/src/pixelwire-*"), ROOT / "kernel")
        built_modules = modules.build(kernel, options.mainline, drivers)
        built_programs = programs.build(root, options.target or USUAL_TARGETS, options.sanitize)
        with locked(built_programs), locked(built_modules.parent):
            machine.pack(built_modules, built_programs)
        verdict = supervise(machine, options.timeout)
    if job.out:
        (job.out / "kernel.log").write_text(verdict.kernel_log)
    return verdict


def _show_log(verdict: Verdict) -> None:
    """The drivers' part of the log: from the first fault if there is one, else its end."""
    lines = verdict.kernel_log.splitlines()
    marks = [index for index, line in enumerate(lines)
             if line.strip() and any(line.strip() in fault for fault in verdict.faults)]
    boot = max((index for index, line in enumerate(lines) if "lab: starting the board" in line),
               default=0)
    shown = (lines[max(marks[0] - 15, 0):][:2 * LOG_LINES_SHOWN] if marks
             else lines[boot:][-LOG_LINES_SHOWN:])
    print("---- kernel log ----", *shown, "--------------------", sep="\n", file=sys.stderr)


def main() -> int:
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        verdict = _run(_parse())
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except (LabError, OSError) as error:
        print(f"lab: {error}", file=sys.stderr)
        return LAB_FAILED

    if verdict.faults or verdict.status:
        _show_log(verdict)
    for fault in verdict.faults:
        print(f"lab: {fault}", file=sys.stderr)
    return LAB_FAILED if verdict.faults or verdict.status is None else verdict.status
