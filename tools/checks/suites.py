# SPDX-License-Identifier: MIT
"""Suites: what the suites.toml files under tests/ list, and how one is run and counted."""

import os
import re
import subprocess
import time
import tomllib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from pathlib import Path

from labrun import kernels, modules, programs, rootfs
from labrun.cli import fetch_kernel
from labrun.host import BUILD, LAB, ROOT, LabError, run, say

HOST_BUILD = BUILD / "host"
LOGS = BUILD / "logs"
RECORDINGS = ROOT.parent / "shared/data"

# The line that GoogleTest, or Python's unittest -v, prints for one test.
_PASSED = re.compile(r"^\[       OK \] |\.\.\. ok$", re.MULTILINE)
_FAILED = re.compile(r"^\[  FAILED  \] .* ms\)$|^(?:FAIL|ERROR): \w+ \(", re.MULTILINE)
_SKIPPED = re.compile(r"^\[  SKIPPED \] .* ms\)$|^.*\.\.\. skipped .*$", re.MULTILINE)
_EMPTY = re.compile(r"^(?:\[=+\] Running|Ran) 0 tests", re.MULTILINE)


@dataclass
class Suite:
    name: str
    command: list[str]
    tier: str = "test"
    board: str | None = None  # without one, it runs on the host
    targets: list[str] = field(default_factory=list)
    options: list[str] = field(default_factory=list)
    kernels: list[str] | None = None
    timeout: int = 900


@dataclass
class Result:
    name: str
    passed: int
    failed: int
    skipped: list[str]
    output: str


def load(tier: str, patterns: Iterable[str] = ()) -> list[Suite]:
    found = []
    for listing in sorted(ROOT.glob("tests/**/suites.toml")):
        try:
            found += [Suite(**entry) for entry in tomllib.loads(listing.read_text())["suite"]]
        except (TypeError, KeyError, tomllib.TOMLDecodeError) as error:
            raise LabError(f"{listing}: {error}") from error
    names = [suite.name for suite in found]
    for suite in found:
        if suite.tier not in ("test", "deep", "bench") or names.count(suite.name) > 1:
            raise LabError(f"suite {suite.name} has an unknown tier, or the name of another")
    wanted = "|".join(patterns)
    return [suite for suite in found if suite.tier == tier and re.search(wanted, suite.name)]


def for_kernel(suites: list[Suite], version: str) -> list[Suite]:
    """The suites that apply to a kernel. Those of the host go with the default one."""
    name = fetch_kernel(version).name

    def applies(suite: Suite) -> bool:
        if suite.kernels:
            return name in suite.kernels
        return name == kernels.DEFAULT or bool(suite.board and "--mainline" not in suite.options)

    return list(filter(applies, suites))


def configure_host(folder: Path, *options: str) -> None:
    run("cmake", "-S", ROOT, "-B", folder, "-GNinja", "-DPIXELWIRE_TESTS=ON", *options)


def prepare(suites: list[Suite], version: str, host_build: Path = HOST_BUILD) -> None:
    """Builds all that the suites need, with progress shown, before they compete for it."""
    def targets(group: list[Suite]) -> list[str]:
        return sorted({name for suite in group for name in suite.targets or ["product"]})

    if on_host := [suite for suite in suites if not suite.board]:
        say("Building for the host")
        configure_host(host_build)
        programs.ninja(host_build, *targets(on_host))
    if in_lab := [suite for suite in suites if suite.board]:
        for mainline in {"--mainline" in suite.options for suite in in_lab}:
            modules.build(fetch_kernel(version), mainline)
        say("Building for the lab")
        programs.build(rootfs.fetch(), targets(in_lab))


def count(name: str, status: int, output: str) -> Result:
    """A command that reports no tests of its own counts as one."""
    passed, failed = len(_PASSED.findall(output)), len(_FAILED.findall(output))
    skipped = _SKIPPED.findall(output)
    if status or _EMPTY.search(output):
        failed = failed or 1
    elif not (passed or failed or skipped):
        passed = 1
    return Result(name, passed, failed, skipped, output)


def _invocation(suite: Suite, version: str, out: Path,
                host_build: Path) -> tuple[list[str], dict[str, str]]:
    data = {"PIXELWIRE_DATA": str(RECORDINGS.resolve())} if RECORDINGS.is_dir() else {}
    if not suite.board:
        return ["timeout", "-vk5", str(suite.timeout), *suite.command], data | {
            "PATH": f"{host_build}/bin:{os.environ['PATH']}", "PYTHONDONTWRITEBYTECODE": "1",
            "PYTHONPATH": f"{host_build}/python:{ROOT}/tools:{LAB}",
            "PIXELWIRE_SOURCE": str(ROOT), "PIXELWIRE_BUILD": str(host_build),
            "PIXELWIRE_OUT": str(out)}
    slowdown = 6 if version == "debug" else 1
    command = [str(LAB / "run"), "--board", suite.board, "--kernel", version, "--out", str(out),
               "--timeout", str(suite.timeout * slowdown), *suite.options,
               *(f"--target={target}" for target in suite.targets)]
    for name, value in data.items():
        command += ["--share", value, "--env", f"{name}={value}"]
    return [*command, "--", *suite.command], {}


def _run_one(suite: Suite, version: str, host_build: Path) -> Result:
    variant = version if suite.board else host_build.name
    name = suite.name if variant in (kernels.DEFAULT, "host") else f"{suite.name}@{variant}"
    out = LOGS / name
    out.mkdir(parents=True, exist_ok=True)
    command, environment = _invocation(suite, version, out, host_build)
    start = time.monotonic()
    with open(out / "output.txt", "w") as log:
        status = subprocess.run(command, cwd=ROOT, env=os.environ | environment, stdout=log,
                                stderr=subprocess.STDOUT, stdin=subprocess.DEVNULL).returncode
    result = count(name, status, (out / "output.txt").read_text(errors="replace"))
    lines = [f"{'FAIL' if result.failed else 'ok':4}  {name:40} {result.passed:4} ok"
             f"{time.monotonic() - start:7.1f} s", *result.skipped]
    if result.failed:
        noise = ("[ RUN      ]", "[       OK ]", "[----------]")
        lines += [line for line in result.output.splitlines()
                  if line and not line.startswith(noise)][-150:]
    print("\n      ".join(lines), flush=True)
    return result


def run_all(suites: list[Suite], version: str, parallel: int,
            host_build: Path = HOST_BUILD) -> list[Result]:
    prepare(suites, version, host_build)
    say(f"Running {len(suites)} suites; their output goes to {LOGS.relative_to(ROOT)}/")
    with ThreadPoolExecutor(parallel) as pool:
        running = [pool.submit(_run_one, suite, version, host_build)
                   for suite in sorted(suites, key=lambda suite: not suite.board)]
        return [future.result() for future in as_completed(running)]


def summarise(results: list[Result]) -> int:
    """Prints the closing line, and returns the exit status."""
    passed = sum(result.passed for result in results)
    failed = sum(result.failed for result in results)
    if skipped := sum(len(result.skipped) for result in results):
        print(f"Skipped for want of the recordings: {skipped}")
    if failed:
        print("Failed:", *(result.name for result in results if result.failed))
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0
