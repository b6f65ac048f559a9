# SPDX-License-Identifier: MIT
"""The runner must never count a failure as a pass."""

import unittest

from checks.bench import to_row
from checks.suites import count
from labrun.supervisor import kernel_faults

PASS = "[       OK ] A.b (1 ms)\n"


class Counting(unittest.TestCase):
    def test_outcomes(self):
        for status, output, expected in [
            (0, PASS * 2, (2, 0, 0)),
            (1, PASS + "[  FAILED  ] A.c (0 ms)\n[  FAILED  ] A.c\n", (1, 1, 0)),
            (125, PASS, (1, 1, 0)),
            (0, "[==========] Running 0 tests from 0 test suites.\n", (0, 1, 0)),
            (0, "Ran 0 tests in 0.000s\n", (0, 1, 0)),
            (0, "[  SKIPPED ] A.d (0 ms)\n[  SKIPPED ] A.d\n", (0, 0, 1)),
            (0, "a plain command\n", (1, 0, 0)),
        ]:
            result = count("suite", status, output)
            self.assertEqual((result.passed, result.failed, len(result.skipped)), expected)

    def test_a_target_is_met_missed_or_absent(self):
        figure = {"name": "n", "unit": "ms", "value": 5}
        self.assertEqual([to_row(figure | limit)["met"] for limit in (
            {"at_most": 5}, {"at_most": 4}, {"at_least": 6}, {})], [True, False, False, None])


class KernelLog(unittest.TestCase):
    def test_each_kind_of_report_is_a_fault(self):
        for line in ["WARNING: CPU: 0 PID: 7 at drivers/spi/spi.c:1", "kernel BUG at mm/slub.c:3!",
                     "BUG: KFENCE: use-after-free read", "BUG kmalloc-64 (Tainted: G): Poison",
                     "Internal error: Oops: 96000004", "UBSAN: shift-out-of-bounds",
                     "kmemleak: 1 new suspected memory leaks",
                     "INFO: task cat:9 blocked for more than 120 seconds."]:
            self.assertEqual(len(kernel_faults(f"[ 1.0] fine\n[ 2.0] {line}\n")), 1, line)

    def test_ordinary_lines_are_not(self):
        self.assertEqual(kernel_faults("[ 0.0] slub_debug=FZP oops=panic\n[ 1.0] DEBUG\n"), [])
