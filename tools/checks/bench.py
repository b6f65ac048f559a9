# SPDX-License-Identifier: MIT
"""Collects the benchmarks' figures into build/bench.json."""

import json
import re
from typing import Any

from labrun.host import BUILD

from .suites import Result

Row = dict[str, Any]


def to_row(figure: Row) -> Row:
    """A figure without a target has met: null."""
    value, targets, met = figure["value"], [], []
    if "at_least" in figure:
        targets.append(f">= {figure['at_least']:g}")
        met.append(value >= figure["at_least"])
    if "at_most" in figure:
        targets.append(f"<= {figure['at_most']:g}")
        met.append(value <= figure["at_most"])
    return {"name": figure["name"], "unit": figure["unit"], "value": value,
            "peer": figure.get("peer") or None, "peer_value": figure.get("peer_value"),
            "target": " and ".join(targets) or None, "met": all(met) if met else None}


def publish(results: list[Result]) -> None:
    rows = [to_row(json.loads(line)) for result in sorted(results, key=lambda each: each.name)
            for line in re.findall(r"^bench: (\{.*\})$", result.output, re.MULTILINE)]
    (BUILD / "bench.json").write_text(json.dumps(rows, indent=1) + "\n")
    for row in rows:
        mark = {True: "met", False: "MISS", None: ""}[row["met"]]
        peer = f"; {row['peer']}: {row['peer_value']:g}" if row["peer_value"] is not None else ""
        target = f"; target {row['target']}" if row["target"] else ""
        print(f"{mark:4}  {row['name']}: {row['value']:g} {row['unit']}{peer}{target}")
    print(f"build/bench.json: {sum(row['met'] is True for row in rows)} targets met, "
          f"{sum(row['met'] is False for row in rows)} missed")
