# SPDX-License-Identifier: MIT
"""Builds and runs suites of tests or benchmarks."""

import argparse
import sys

from labrun import kernels
from labrun.host import LabError

from . import bench, suites


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/run", description=__doc__)
    parser.add_argument("--tier", choices=["test", "deep", "bench"], default="test")
    parser.add_argument("--kernel", metavar="VERSION", default=kernels.DEFAULT)
    parser.add_argument("-j", "--jobs", type=int, default=suites.PARALLEL)
    parser.add_argument("--sanitize", choices=["address,undefined", "thread"], default="")
    parser.add_argument("names", metavar="REGEX", nargs="*", help="only suites with such a name")
    options = parser.parse_args()
    try:
        chosen = suites.for_kernel(suites.load(options.tier, options.names), options.kernel)
        if not chosen:
            raise LabError("no suite matches")
        setting = suites.Setting(options.kernel, options.sanitize)
        results = suites.run_all(chosen, setting, options.jobs)
    except LabError as error:
        print(f"error: {error}", file=sys.stderr)
        results = [suites.count("set-up", 1, "")]
    if options.tier == "bench":
        bench.publish(results)
    return suites.summarise(results)
