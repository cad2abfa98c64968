#!/usr/bin/python3
"""Speed on one core: the tables of docs/speed.md.

  solution  time to solution for the surface and for fronts over rasters; see --against
  rates     the surface before its kinks, by scheme, degree and size, with the share of peak
  dolfinx   the published Roe scheme beside the same in DOLFINx, if that is installed
  variants  other Hamiltonians, other instruction sets, and without a compiler
  start     the time to compile a kernel, and to start with one from the cache
  methods   the work per unit of simulated time of each Runge-Kutta method
  error     time to a given error, by degree and beside WENO5
  band      time to a given error, with and without the narrow band

A rate is in unknown-updates per second. Each timing is the best of several runs.
"""
import argparse
import importlib.util
import json
import math
import re
import shlex
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import bench
from raster_fronts import MAPS, raster_front
from time_to_error import band_rows, surface_rows

Rows = list[bench.Row]
SMALL = 130_000
SMOOTH_TIME = 0.025


def surface(cells: int = SMALL, degree: int = 2, refine: int = 0, **settings: Any) -> bench.Case:
    """Ends before the first kink, and sooner where a step is dear."""
    end_time = SMOOTH_TIME * min(1, 4 * SMALL / cells / degree**2)
    return {**bench.SURFACE, "mesh": bench.square_mesh(cells / 4**refine), "refine": refine,
            "degree": degree, "end_time": end_time, "output": {"solution": False},
            "checkpoint": False, **settings}


def rate(case: bench.Case, env: Mapping[str, str] | None = None) -> float:
    return float(bench.run_case(case, env=env)["dof_updates_per_second"])


class Speed:
    def __init__(self, baseline: str | None, repeats: int, against: Path | None) -> None:
        self.baseline, self.repeats, self.against = baseline, repeats, against

    def best(self, *rates: Callable[[], float]) -> list[float]:
        """Takes them in turn, since the speed of a shared machine drifts."""
        turns = [[measure() for measure in rates] for _ in range(self.repeats)]
        return [max(each) for each in zip(*turns)]

    def baseline_rate(self, cells: int, degree: int) -> float:
        side = round(math.sqrt(cells / 2))
        command = (shlex.split(self.baseline.format(degree=degree, side=side)) if self.baseline
                   else [str(bench.build_tool(f"plain_roe_{degree}")), str(side)])
        found = re.search(r"dof_updates_per_second\s+(\S+)", bench.execute(*command))
        return float(found[1]) if found else sys.exit(f"{command[0]} printed no rate")

    def solution(self) -> Rows:
        """Processor time covers the whole run, and suffers less from a busy machine."""
        programs = [bench.PROGRAM, *([self.against.resolve()] if self.against else [])]
        rows: list[dict[str, Any]] = []
        for degree, scale in ((2, 1.0), (3, 0.5)):
            cases = {"Surface before its kinks": surface(int(scale * 2 * SMALL), degree,
                                                         end_time=SMOOTH_TIME),
                     "Surface to t = 0.3": surface(int(scale * 38_600), degree, end_time=0.3),
                     **{f"Front over a {name} raster":
                        {**raster_front(name, round(90 * math.sqrt(scale))), "degree": degree}
                        for name in MAPS}}
            for name, case in cases.items():
                for program in programs:  # compiles the kernel
                    bench.run_case({**case, "end_time": 1e-6}, program=program)
                turns = [[bench.run_case(case, program=program) for program in programs]
                         for _ in range(self.repeats)]
                ours, *others = ({clock: min(run["seconds"][clock] for run in runs)
                                  for clock in ("stepping", "processor")} for runs in zip(*turns))
                row = {"Case": name, "Degree": degree, "Cells": turns[0][0]["cells"],
                       "Stages": turns[0][0]["rhs_evaluations"], "Stepping, s": ours["stepping"],
                       "Rate": max(turn[0]["dof_updates_per_second"] for turn in turns)}
                for other in others:
                    row |= {"Other's stages": turns[0][1]["rhs_evaluations"],
                            "Speed over the other": other["stepping"] / ours["stepping"],
                            "By processor time": other["processor"] / ours["processor"]}
                rows.append(row)
        median = statistics.median(row["Rate"] for row in rows)
        print(f"Median rate: {bench.format_value(median)}\n")
        return [*rows]

    def rates(self) -> Rows:
        peak = json.loads(bench.execute(bench.build_tool("roofline")))
        print(f"Peak: {peak['flops'] / 1e9:.0f} GFlop/s and {peak['bytes'] / 1e9:.0f} GB/s\n")
        rows: Rows = []
        for cells, refine, degree in [*((SMALL, 0, k) for k in range(1, 7)), (1_000_000, 2, 2)]:
            case = surface(cells, degree, refine)
            published = [partial(rate, {**case, "stabiliser": "none"}),
                         partial(self.baseline_rate, cells, degree)] if degree in (2, 3) else []
            roe, ldg, *pair = self.best(partial(rate, case),
                                        partial(rate, {**case, "scheme": "ldg"}), *published)
            share = {kind: f"{100 * roe * need / peak[kind]:.0f} %"
                     for kind, need in peak["per_unknown"][str(degree)].items()}
            rows.append({"Cells": cells, "Degree": degree, "Roe": roe, "LDG over Roe": ldg / roe,
                         "Published Roe over the baseline": pair[0] / pair[1] if pair else math.nan,
                         "Share of peak arithmetic": share["flops"],
                         "Share of peak bandwidth": share["bytes"]})
        return rows

    def dolfinx(self) -> Rows:
        """The same scheme on the same triangles."""
        if not importlib.util.find_spec("dolfinx"):
            return [{"DOLFINx": "is not installed"}]
        script, side = Path(__file__).with_name("dolfinx_residual.py"), 256
        rows: Rows = []
        for degree in (2, 3):
            case = surface(degree=degree, stabiliser="none",
                           mesh={"box": [0, 1, 0, 1], "cells": side})
            peer = json.loads(bench.execute(sys.executable, script, degree, side).splitlines()[-1])
            ours, = self.best(partial(rate, case))
            rows.append({"Degree": degree, "DOLFINx": peer["rate"],
                         "hjdg, `stabiliser: none`": ours, "Ratio": ours / peer["rate"],
                         "Largest difference in `phi_t`": peer["difference"]})
        return rows

    def variants(self) -> Rows:
        wavy = "(2 + sin(2*pi*x)*cos(2*pi*y))/3 * cos(t) * " + bench.SURFACE["hamiltonian"]
        changes: dict[str, tuple[bench.Case, dict[str, str]]] = {
            "`H = -cos(px + py + 1)`": ({"hamiltonian": "-cos(px + py + 1)", "end_time": 0.008},
                                        {}),
            "H times a factor in x, y and t": ({"hamiltonian": wavy}, {}),
            "`stabiliser: none`": ({"stabiliser": "none"}, {}),
            "No compiler": ({}, {"HJDG_CC": "none"}),
            "AVX2": ({}, {"HJDG_SIMD": "avx2"}),
            "Plain vectors of two": ({}, {"HJDG_SIMD": "plain"})}
        if "avx2" not in Path("/proc/cpuinfo").read_text():
            del changes["AVX2"]

        def ratios(degree: int) -> list[float]:
            case = surface(degree=degree)
            usual, *changed = self.best(partial(rate, case), *(
                partial(rate, {**case, **settings}, env) for settings, env in changes.values()))
            return [each / usual for each in changed]

        return [{"Rate over the best case": name, "Degree 2": two, "Degree 3": three}
                for name, two, three in zip(changes, ratios(2), ratios(3))]

    def start(self) -> Rows:
        def seconds(degree: int, cache: str) -> float:
            case, begun = surface(100, degree), time.perf_counter()
            bench.run_case(case, env={"HJDG_CACHE": cache})
            return time.perf_counter() - begun

        with tempfile.TemporaryDirectory() as cache:
            return [{"A whole tiny run, s": name,
                     **{f"Degree {k}": seconds(k, cache) for k in (2, 3, 6)}}
                    for name in ("Compiling its kernel", "With the kernel in the cache")]

    def methods(self) -> Rows:
        def cost(degree: int, method: str) -> int:
            case = surface(5000, degree, time_method=method, end_time=0.3)
            return int(bench.run_case(case)["rhs_evaluations"])

        return [{"Degree": degree,
                 **{f"`{method}`": cost(degree, method)
                    for method in ("auto", "ssp32", "ssp33", "ssp43", "ssp93", "ssp104")}}
                for degree in (1, 2, 3, 4)]

    def error(self) -> Rows:
        return surface_rows(self.repeats)

    def band(self) -> Rows:
        return band_rows(self.repeats)


def main() -> None:
    parts: dict[str, Callable[[Speed], Rows]] = {
        part.__name__: part for part in (Speed.solution, Speed.rates, Speed.dolfinx, Speed.variants,
                                         Speed.start, Speed.methods, Speed.error, Speed.band)}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--baseline", metavar="COMMAND",
                        help="replaces plain_roe.c; prints `dof_updates_per_second RATE` for "
                        "{degree} 2 or 3, on 2 {side}^2 cells")
    parser.add_argument("--against", metavar="OTHER_HJDG", type=Path,
                        help="a second program, which `solution` runs in turn with the first")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no part {unknown.pop()}; choose among {', '.join(parts)}")
    speed = Speed(options.baseline, options.repeats, options.against)
    for name in options.parts:
        rows = parts[name](speed)
        bench.report(f"speed-{name}", rows, [bench.rounded(row) for row in rows])


if __name__ == "__main__":
    main()
