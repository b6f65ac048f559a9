# SPDX-License-Identifier: MIT
"""Runs each linter and type checker over the files that it is for."""

import argparse
import json
import os
import re
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from labrun import kernels, modules, programs, rootfs
from labrun.host import BUILD, ROOT, LabError, Word, run

from . import suites

FOLDER = BUILD / "lint"
MIXED_CASE_HEADERS = ["uapi/linux/usb/ch9.h", "uapi/linux/videodev2.h"]
TIDY = ("clang-tidy-22", "--quiet")
Check = tuple[str, Callable[[], object]]


def _command(name: str, files: list[str], *command: Word) -> Iterator[Check]:
    if files:
        yield name, lambda: run(*command, *files, cwd=ROOT)


def _head(name: str) -> str:
    with open(ROOT / name, errors="replace") as file:
        return file.read(400)


def _licences(files: list[str]) -> Iterator[Check]:
    def check() -> None:
        exempt = re.compile(
            r"\.(png|gif)$|/corpus/|^LICENSES/|^debian/(changelog|copyright|source/)")
        if bare := [name for name in files
                    if not exempt.search(name) and "SPDX-License-Identifier:" not in _head(name)]:
            raise LabError("no SPDX line in " + ", ".join(bare))

    yield "licence lines", check


def _kernel_code(files: list[str]) -> Iterator[Check]:
    sources = [name for name in files if re.match(r"(kernel|tools/lab/tap)/.*\.[ch]$", name)]
    if not sources:
        return
    kernel = kernels.fetch(kernels.DEFAULT)
    # Outside a Git checkout it learns the kernel's own mixed-case names from every header under
    # --root, which is slow, and keeps a list of them in the current folder.
    (FOLDER / "include").mkdir(parents=True, exist_ok=True)
    for header in MIXED_CASE_HEADERS:
        shutil.copy2(next(kernel.root.glob(f"usr/src/*-common/include/{header}")),
                     FOLDER / "include")
    yield from _command("checkpatch", [str(ROOT / name) for name in sources], "env", "-C", FOLDER,
                        "perl", kernels.source_files() / "checkpatch.pl", "--no-tree",
                        f"--root={FOLDER}",
                        # It looks for schemas in the kernel's tree alone.
                        "--ignore=UNDOCUMENTED_DT_STRING",
                        "--strict", "--quiet", "--terse", "--show-types", "--file")

    def compile_strictly() -> None:
        shutil.rmtree(FOLDER / "kernel", ignore_errors=True)
        modules.compile_drivers(kernel, FOLDER / "kernel", "W=1", "C=1", "CF=-Wsparse-error")

    yield "W=1 and sparse", compile_strictly


def _tidy_units(files: list[str]) -> Iterator[Check]:
    """Each target is checked as one unit, since most of the time goes on system headers."""
    left = {str(ROOT / name) for name in files if name.endswith(".cpp")}
    if not left:
        return
    options = ("-DCMAKE_UNITY_BUILD=ON", "-DCMAKE_UNITY_BUILD_BATCH_SIZE=0",
               "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
    suites.configure_host(FOLDER / "host", *options)
    programs.configure(rootfs.fetch(), FOLDER / "guest", *options)
    programs.ninja(FOLDER / "guest", "build.ninja")
    suites.configure_host(FOLDER / "fuzz", "-DPIXELWIRE_FUZZ=ON", *options)

    for tree in (FOLDER / "host", FOLDER / "guest", FOLDER / "fuzz"):
        for entry in json.loads((tree / "compile_commands.json").read_text()):
            unit = Path(entry["file"])
            joined = unit.is_relative_to(tree) and unit.exists()
            parts = re.findall(r'#include "(.*)"', unit.read_text()) if joined else [str(unit)]
            if covered := left.intersection(map(os.path.normpath, parts)):
                left -= covered
                target = re.findall(r"([^/]+)\.dir/", entry["command"])[0]
                yield from _command(f"clang-tidy {target}", [str(unit)], *TIDY,
                                    f"--config-file={ROOT}/.clang-tidy", "-p", tree,
                                    "--extra-arg=-Wno-unknown-warning-option")
    # What no target builds is a user's program, against the SDK's headers.
    for name in sorted(left):
        yield from _command(f"clang-tidy {name}", ["-std=c++20", f"-I{ROOT}/sdk/include"],
                            *TIDY, name, "--")


def _checks(files: list[str]) -> Iterator[Check]:
    def written_in(suffixes: str, interpreter: str) -> list[str]:
        return [name for name in files if re.search(rf"\.({suffixes})$", name)
                or re.match(rf"#!.*{interpreter}\b", _head(name))]

    yield from _kernel_code(files)
    yield from _tidy_units(files)
    yield from _licences(files)
    yield from _command("clang-format", [name for name in files if name.endswith("pp")],
                        "clang-format", "--dry-run", "-Werror")
    yield from _command("shellcheck", written_in("sh|bash", "sh"), "shellcheck", "-x")
    python = written_in("pyi?", "python3")
    yield from _command("flake8", python, "/usr/bin/python3", "-m", "flake8",
                        "--max-line-length=100")
    packages = {re.sub(r"^(tools/checks|tools/lab/labrun|bindings/python/pixelwire)/.*", r"\1",
                       name) for name in python if not name.startswith("tests/")}
    yield from _command("mypy", sorted(packages), "env", "MYPYPATH=tools/lab", "/usr/bin/python3",
                        "-m", "mypy", "--strict", f"--cache-dir={FOLDER}/mypy")


def _passes(check: Check) -> bool:
    name, action = check
    start = time.monotonic()
    try:
        action()
    except LabError as error:
        print(f"FAIL  {name}\n{error}", flush=True)
        return False
    print(f"ok    {name:50}{time.monotonic() - start:6.1f} s", flush=True)
    return True


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/lint", description=__doc__)
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--only", metavar="REGEX", default="", help="only checks with such a name")
    parser.add_argument("paths", metavar="PATH", nargs="*", type=lambda text: Path(text).resolve())
    options = parser.parse_args()
    try:
        listing = run("git", "ls-files", "-co", "--exclude-standard", *options.paths, cwd=ROOT)
        files = [name for name in listing.splitlines() if (ROOT / name).is_file()]
        checks = [check for check in _checks(files) if re.search(options.only, check[0])]
    except LabError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    with ThreadPoolExecutor(options.jobs) as pool:
        failures = list(pool.map(_passes, checks)).count(False)
    print(f"lint: {failures} of {len(checks)} checks found faults")
    return 1 if failures else 0
