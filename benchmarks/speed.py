#!/usr/bin/python3
"""Speed on one core, on the propagating surface with default settings and an unstructured mesh.

  rates     unknown-updates per second by scheme, degree and size, with the share of peak reached
  solution  time to solution for the surface and for fronts over rasters; see --against
  variants  after kinks, other Hamiltonians, other instruction sets, and without a compiler
  start     the time to compile a kernel, and to start with one from the cache
  methods   the work per unit of simulated time of each Runge-Kutta method
  error     time against error, by degree
  dolfinx   the same scheme in DOLFINx, if it is installed

Each rate is the best of several runs.
"""
import argparse
import importlib.util
import json
import math
import re
import shlex
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import bench
from raster_fronts import MAPS, raster_front

Rows = list[dict[str, Any]]
SMALL, LARGE = 130_000, 1_000_000
SMOOTH_TIME = 0.025


class Speed:
    def __init__(self, baseline: str | None, repeats: int, against: Path | None) -> None:
        self.baseline, self.repeats, self.against = baseline, repeats, against

    def case(self, cells: int = SMALL, degree: int = 2, **settings: Any) -> bench.Case:
        """Ends before the first kink, and sooner where a step is dear."""
        end_time = SMOOTH_TIME * min(1, 8 * SMALL / cells / degree**2)
        return {**bench.SURFACE, "mesh": bench.square_mesh(cells), "degree": degree,
                "end_time": end_time, "output": {"solution": False}, "checkpoint": False,
                **settings}

    def rate(self, case: bench.Case, env: Mapping[str, str] | None = None) -> float:
        return max(float(bench.run_case(case, env=env)["dof_updates_per_second"])
                   for _ in range(self.repeats))

    def baseline_rate(self, cells: int, degree: int) -> float:
        if not self.baseline or degree not in (2, 3):
            return math.nan
        command = self.baseline.format(degree=degree, side=round(math.sqrt(cells / 2)))
        found = re.search(r"dof_updates_per_second\s+(\S+)", bench.execute(*shlex.split(command)))
        return float(found[1]) if found else sys.exit(f"{command} printed no rate")

    def rates(self) -> Rows:
        peak = json.loads(bench.execute(bench.build_tool("roofline")))
        print(f"Peak: {peak['flops'] / 1e9:.0f} GFlop/s and {peak['bytes'] / 1e9:.0f} GB/s\n")
        rows = []
        for cells, degree in [*((SMALL, k) for k in range(1, 7)), (LARGE, 2), (LARGE, 3)]:
            roe, ldg = (self.rate(self.case(cells, degree, scheme=name)) for name in ("roe", "ldg"))
            needs = peak["per_unknown"][str(degree)]
            rows.append({"cells": cells, "degree": degree, "roe": roe, "ldg over roe": ldg / roe,
                         "roe over baseline": roe / self.baseline_rate(cells, degree),
                         "share of arithmetic": roe * needs["flops"] / peak["flops"],
                         "share of bandwidth": roe * needs["bytes"] / peak["bytes"]})
        return rows

    def solution(self) -> Rows:
        """Processor time covers the whole run, and suffers less from a busy machine."""
        programs = [bench.PROGRAM, *([self.against.resolve()] if self.against else [])]
        rows = []
        for degree, scale in ((2, 1.0), (3, 0.5)):
            cases = {"Surface before its kinks": self.case(int(scale * 2 * SMALL), degree,
                                                           end_time=SMOOTH_TIME),
                     "Surface to t = 0.3": self.case(int(scale * 38_600), degree, end_time=0.3),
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
        return rows

    def variants(self) -> Rows:
        wavy = "(2 + sin(2*pi*x)*cos(2*pi*y))/3 * cos(t) * " + bench.SURFACE["hamiltonian"]
        changes: dict[str, tuple[bench.Case, dict[str, str]]] = {
            "to t = 0.3, past the kinks": ({"end_time": 0.3}, {}),
            "cos of the gradient": ({"hamiltonian": "-cos(px + py + 1)", "end_time": 0.008}, {}),
            "a factor in x, y and t": ({"hamiltonian": wavy}, {}),
            "stabiliser: none": ({"stabiliser": "none"}, {}),
            "no compiler": ({}, {"HJDG_CC": "none"}),
            "avx2": ({}, {"HJDG_SIMD": "avx2"}),
            "plain": ({}, {"HJDG_SIMD": "plain"})}
        if "avx2" not in Path("/proc/cpuinfo").read_text():
            del changes["avx2"]

        def ratio(degree: int, settings: bench.Case, env: dict[str, str]) -> float:
            """Each beside its own usual run, since the speed of a shared machine drifts."""
            usual = self.case(degree=degree)
            return self.rate({**usual, **settings}, env) / self.rate(usual)

        return [{"rate over the usual": name, **{f"degree {k}": ratio(k, *change) for k in (2, 3)}}
                for name, change in changes.items()]

    def start(self) -> Rows:
        def seconds(degree: int, cache: str) -> float:
            begun = time.perf_counter()
            bench.run_case(self.case(100, degree), env={"HJDG_CACHE": cache})
            return time.perf_counter() - begun

        bench.square_mesh(100)
        with tempfile.TemporaryDirectory() as cache:
            return [{"degree": k, "cold, s": seconds(k, cache), "cached, s": seconds(k, cache)}
                    for k in (2, 3, 6)]

    def methods(self) -> Rows:
        def cost(degree: int, method: str) -> int:
            case = {**self.case(5000, degree, time_method=method), "end_time": 0.3}
            return int(bench.run_case(case)["rhs_evaluations"])

        return [{"stages to t = 0.3, degree": degree,
                 **{method: cost(degree, method)
                    for method in ("auto", "ssp32", "ssp33", "ssp43", "ssp93", "ssp104")}}
                for degree in (1, 2, 3, 4)]

    def error(self) -> Rows:
        """Each degree on finer and finer meshes, until a run takes half a second."""
        sys.path.append(str(bench.ROOT / "tests"))
        from reference.problems import KINKED
        from reference.study import answer

        rows = []
        for end_time in (SMOOTH_TIME, 0.3):
            points, exact = answer(replace(KINKED["surface"], end_time=end_time), 8192)
            for degree in range(1, 7):
                cells, seconds = 600, 0.0
                while seconds < 0.5 and cells < LARGE / degree**2:
                    case = {**self.case(cells, degree), "end_time": end_time}
                    summary, values = bench.run_probed(case, points)
                    seconds = summary["seconds"]["stepping"]
                    rows.append({"t": end_time, "degree": degree, "cells": summary["cells"],
                                 "seconds": seconds, "mean error": abs(values - exact).mean()})
                    cells *= 4
        return rows

    def dolfinx(self) -> Rows:
        if not importlib.util.find_spec("dolfinx"):
            return [{"DOLFINx": "is not installed"}]
        script = Path(__file__).with_name("dolfinx_residual.py")
        peers = {k: json.loads(bench.execute(sys.executable, script, k, 256).splitlines()[-1])
                 for k in (2, 3)}
        return [{"degree": k, "DOLFINx": peer["rate"],
                 "hjdg over DOLFINx": self.rate(self.case(degree=k)) / peer["rate"],
                 "difference in phi_t": peer["difference"]} for k, peer in peers.items()]


def main() -> None:
    parts: dict[str, Callable[[Speed], Rows]] = {
        part.__name__: part for part in (Speed.rates, Speed.solution, Speed.variants, Speed.start,
                                         Speed.methods, Speed.error, Speed.dolfinx)}
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(parts))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--baseline", metavar="COMMAND",
                        help="prints `dof_updates_per_second RATE` for {degree} 2 or 3, "
                        "on 2 {side}^2 cells")
    parser.add_argument("--against", metavar="OTHER_HJDG", type=Path,
                        help="a second program, which `solution` runs in turn with the first")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no part {unknown.pop()}; choose among {', '.join(parts)}")
    speed = Speed(options.baseline, options.repeats, options.against)
    for name in options.parts:
        bench.report(f"speed-{name}", parts[name](speed))


if __name__ == "__main__":
    main()
