#!/usr/bin/python3
"""Strong or weak scaling of the propagating surface on an unstructured mesh.

Efficiency is the rate of unknown-updates per rank, over that of the first run. The phases are
seconds, averaged over the ranks.
"""
import argparse
import subprocess
import sys
from typing import Any

from matplotlib.figure import Figure

import bench

PHASES = ["cells", "faces", "halo_wait", "reductions", "output"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("kind", choices=["strong", "weak"])
    parser.add_argument("--cells", type=float, default=1e6, help="in all (strong), per rank (weak)")
    parser.add_argument("--ranks", type=int, nargs="+", help="default: 1, 2, 4, ... and all")
    parser.add_argument("--degree", type=int, default=2)
    parser.add_argument("--steps", type=int, default=40, help="about so many")
    parser.add_argument("--repeats", type=int, default=3, help="the fastest counts")
    parser.add_argument("--slurm", action="store_true",
                        help="submit it and wait; SBATCH_PARTITION and the like apply")
    return parser.parse_args()


def submit(arguments: argparse.Namespace) -> int:
    log = bench.RESULTS / f"{arguments.kind}-scaling.log"
    log.parent.mkdir(parents=True, exist_ok=True)
    log.write_text("")
    size = [f"--ntasks={max(arguments.ranks)}"] if arguments.ranks else []
    options = [f"--{name}={getattr(arguments, name)}"
               for name in ["cells", "degree", "steps", "repeats"]]
    ranks = ["--ranks", *map(str, arguments.ranks)] if arguments.ranks else []
    job = subprocess.run(["sbatch", "--wait", f"--output={log}", *size,
                          f"jobs/{arguments.kind}-scaling.sbatch", *options, *ranks],
                         cwd=bench.ROOT)
    print(log.read_text(), end="")
    return job.returncode


def measure(arguments: argparse.Namespace, ranks: int) -> bench.Summary:
    cells = arguments.cells * (ranks if arguments.kind == "weak" else 1)
    # METIS needs some hundreds of coarse cells a part to balance them.
    coarse_cells = max(50_000, 1000 * max(arguments.ranks))
    case = bench.surface_case(cells, arguments.steps, arguments.degree, coarse_cells)
    return max((bench.run_case(case, ranks=ranks) for _ in range(arguments.repeats)),
               key=lambda summary: float(summary["dof_updates_per_second"]))


def tabulate(summaries: list[bench.Summary]) -> list[dict[str, Any]]:
    baseline = summaries[0]["dof_updates_per_second"] / summaries[0]["ranks"]
    return [{"ranks": each["ranks"], "cells": each["cells"], "steps": each["steps"],
             "updates_per_second": each["dof_updates_per_second"],
             "efficiency": each["dof_updates_per_second"] / each["ranks"] / baseline,
             "setup_s": each["seconds"]["setup"], "stepping_s": each["seconds"]["stepping"],
             **{f"{phase}_s": each["time_split"][phase]["mean"] for phase in PHASES}}
            for each in summaries]


def plot(kind: str, rows: list[dict[str, Any]]) -> Any:
    figure = Figure(figsize=(10, 4), layout="constrained")
    efficiency, split = figure.subplots(1, 2)
    labels = [str(row["ranks"]) for row in rows]
    efficiency.plot(labels, [row["efficiency"] for row in rows], "o-")
    efficiency.axhline(1, color="grey", linestyle=":")
    efficiency.set(xlabel="ranks", ylabel="efficiency", ylim=(0, None), title=f"{kind} scaling")
    below = [0.0] * len(rows)
    for phase in PHASES:
        seconds = [row[f"{phase}_s"] for row in rows]
        split.bar(labels, seconds, bottom=below, label=phase.replace("_", " "))
        below = [sum(pair) for pair in zip(below, seconds)]
    split.set(xlabel="ranks", ylabel="seconds, mean over ranks", title="where the time goes")
    split.legend()
    return figure


def main() -> int:
    arguments = parse_arguments()
    if arguments.slurm:
        return submit(arguments)
    most = bench.available_ranks()
    arguments.ranks = arguments.ranks or sorted({most, *(2**i for i in range(most.bit_length()))})
    summaries = [measure(arguments, ranks) for ranks in arguments.ranks]
    if arguments.kind == "strong" and len({each["checksum"] for each in summaries}) > 1:
        sys.exit("the solution depends on the number of ranks")
    rows = tabulate(summaries)
    headings = {"ranks": f"Ranks, {arguments.kind}", "cells": "Cells",
                "updates_per_second": "Updates per second", "efficiency": "Efficiency",
                **{f"{phase}_s": f"{phase.replace('_', ' ').capitalize()}, s"
                   for phase in PHASES if phase != "output"}}
    bench.report(f"{arguments.kind}-scaling", rows, bench.digest(rows, headings))
    bench.save_figure(f"{arguments.kind}-scaling", plot(arguments.kind, rows))
    return 0


if __name__ == "__main__":
    sys.exit(main())
