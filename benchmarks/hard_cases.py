#!/usr/bin/python3
"""The rough cases of tests/data/cases at default settings, on their own meshes and refined once."""
import argparse
import math
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import yaml

import bench

CASES = bench.ROOT / "tests" / "data" / "cases"

Measure = tuple[str, Callable[[bench.Summary], Any]]

ARRIVAL: Measure = "arrival", lambda run: (run.get("stop") or {"time": math.inf})["time"]
AREA: Measure = "area", lambda run: run["front"]["area"]
LENGTH: Measure = "length", lambda run: run["front"]["length"]
LEAST: Measure = "least phi", lambda run: run["history"]["min"][-1]
ERROR: Measure = "mean error", lambda run: run["error"]["l1"]

ANSWERS: dict[str, tuple[Measure, float]] = {
    "dipping-layer": (ARRIVAL, 0.8915), "slow-strip": (ARRIVAL, 3.3125),
    "periodic-jump": (ARRIVAL, 0.3614), "tube": (ARRIVAL, 0.8), "band-wall": (ARRIVAL, math.inf),
    "firebreak": (ARRIVAL, math.inf), "zero-strip": (ARRIVAL, math.inf), "crystal": (AREA, 0.44**2),
    "spiral": (AREA, 0.5922 - 0.15 * math.pi), "redistance": (LENGTH, math.pi),
    "speed-ramp": (LEAST, -0.1), "extension": (ERROR, 0)}


def figure(value: float) -> str:
    return "never" if math.isinf(value) else f"{value:.4g}"


def solve(case: bench.Case) -> bench.Summary:
    """The summary, with the columns of history.csv as `history`."""
    with tempfile.TemporaryDirectory() as out:
        summary = bench.run_case(case, out=Path(out))
        history = np.genfromtxt(Path(out, "history.csv"), delimiter=",", names=True)
    return {**summary, "history": history}


def case_row(name: str) -> bench.Row:
    case = yaml.safe_load((CASES / f"{name}.yaml").read_text())
    for field in case.get("fields", {}).values():
        field["raster"] = CASES / field["raster"]
    (quantity, measure), answer = ANSWERS[name]
    own, refined = (solve({**case, "refine": refine}) for refine in (0, 1))
    return {"Case": name, "Quantity": quantity, "Answer": figure(answer),
            "Own mesh": figure(measure(own)), "Refined": figure(measure(refined))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(ANSWERS))
    options = parser.parse_args()
    if unknown := set(options.cases) - set(ANSWERS):
        parser.error(f"no case {unknown.pop()}; choose among {', '.join(ANSWERS)}")
    bench.report("hard-cases", [case_row(name) for name in options.cases])


if __name__ == "__main__":
    main()
