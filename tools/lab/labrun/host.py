# SPDX-License-Identifier: MIT
"""Where things are on the host, and how commands are run there."""

import contextlib
import fcntl
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

LAB = Path(__file__).resolve().parents[1]
ROOT = LAB.parents[1]
BUILD = ROOT / "build"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "pixelwire"

Word = str | Path


class LabError(Exception):
    """A failure whose message is meant for the user."""


def say(message: str) -> None:
    print(f"==> {message}", file=sys.stderr, flush=True)


def _environment() -> dict[str, str]:
    """Ours, with the sbin folders, and without what a calling make hands down."""
    unwanted = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "LIBRARY_PATH"}
    env = {name: value for name, value in os.environ.items() if name not in unwanted}
    return env | {"PATH": env.get("PATH", os.defpath) + ":/usr/sbin:/sbin", "LC_ALL": "C.UTF-8"}


def run(*command: Word, cwd: Path | None = None, stdin: str = "") -> str:
    """Returns what the command printed; if it fails, the error holds that instead."""
    done = subprocess.run(command, cwd=cwd, env=_environment(), input=stdin, text=True,
                          errors="replace", capture_output=True)
    if done.returncode:
        raise LabError(f"{shlex.join(map(str, command))[:300]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def run_aloud(*command: Word, hide: str = "") -> None:
    """Shows a command's output on standard error, less the lines that match `hide`."""
    with subprocess.Popen(command, env=_environment(), stdin=subprocess.DEVNULL, text=True,
                          errors="replace", stdout=subprocess.PIPE) as process:
        for line in process.stdout or []:
            if not (hide and re.search(hide, line)):
                print(line, end="", file=sys.stderr, flush=True)
    if process.returncode:
        raise LabError(f"{shlex.join(map(str, command))[:300]} failed")


def jobs() -> str:
    return f"-j{len(os.sched_getaffinity(0))}"


def words(listing: Path) -> list[str]:
    """The words of a list file, less its comments."""
    lines = listing.read_text().splitlines()
    return sorted({word for line in lines for word in line.partition("#")[0].split()})


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Keeps other runs out of a folder, which need not exist yet."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def digest(inputs: object) -> str:
    return hashlib.sha256(repr(inputs).encode()).hexdigest()[:12]


def cached(name: str, inputs: object, fill: Callable[[Path], None]) -> Path:
    """The cache folder for these inputs, filled first unless it is complete."""
    folder = CACHE / f"{name}-{digest(inputs)}"
    with locked(folder):
        if not (folder / ".complete").exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            fill(folder)
            (folder / ".complete").touch()
    return folder
