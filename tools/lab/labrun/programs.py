# SPDX-License-Identifier: MIT
"""Cross-builds what runs in the guest's user space."""

import shutil
from pathlib import Path

from .host import BUILD, ROOT, jobs, locked, run, run_aloud, say
from .rootfs import RootFs


def configure(root: RootFs, folder: Path, *options: str) -> None:
    """Makes `folder` a CMake build tree for this root, unless it is one."""
    stamp = folder / ".sysroot"
    if stamp.exists() and stamp.read_text() == str(root.sysroot):
        return
    say("Configuring the build for the guest")
    shutil.rmtree(folder, ignore_errors=True)
    # A link keeps the compiler's arguments, and so a compiler cache, valid for the next root.
    link = BUILD / "sysroot"
    link.unlink(missing_ok=True)
    link.symlink_to(root.sysroot)
    run("cmake", "-S", ROOT, "-B", folder, "-GNinja", f"-DCMAKE_SYSROOT={link}",
        "--toolchain", ROOT / "cmake/lab-guest.cmake", "-DPIXELWIRE_GUEST=ON",
        "-DPIXELWIRE_TESTS=ON", *options)
    stamp.write_text(str(root.sysroot))


def ninja(folder: Path, *targets: str) -> None:
    """Shows progress, and is silent when there is nothing to do."""
    run_aloud("ninja", "-C", folder, jobs(), *targets,
              hide="Entering directory|Re-checking globbed|no work to do")


def build(root: RootFs, targets: list[str], sanitizers: str = "") -> Path:
    """Returns the folder that holds the targets, in bin/, lib/ and python/."""
    folder = BUILD / "-".join(filter(None, ["guest", *sanitizers.split(",")]))
    with locked(folder):
        configure(root, folder, f"-DPIXELWIRE_SANITIZE={sanitizers}")
        ninja(folder, "lab", *targets)
    return folder
