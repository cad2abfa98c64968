#!/usr/bin/python3
"""Set-up time and memory: for a large mesh file, and for a small one refined to growing sizes.

Set-up ends with the initial data in place, on a cached kernel. Memory is the peak of the largest
rank over a short run that ends with a checkpoint; bytes per unknown take every rank to be as large.
"""
import argparse

import bench


def measure(case: bench.Case, ranks: int) -> bench.Row:
    summary = bench.run_case(case, ranks=ranks)
    setup, megabytes = summary["seconds"]["setup"], summary["peak_memory_mb"]
    return {"cells": summary["cells"], "refine": case["refine"], "ranks": ranks, "setup_s": setup,
            "setup_s_per_million_cells": setup / summary["cells"] * 1e6,
            "peak_mb_per_rank": megabytes,
            "bytes_per_unknown": megabytes * 1e6 * ranks / summary["dofs"],
            "updates_per_second": summary["dof_updates_per_second"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--file-cells", type=float, default=1e6)
    parser.add_argument("--cells", type=float, nargs="+", default=[2e6, 5e6, 2e7])
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--degree", type=int, default=2)
    parser.add_argument("--steps", type=int, default=3, help="about so many")
    arguments = parser.parse_args()
    steps, degree, ranks = arguments.steps, arguments.degree, arguments.ranks

    bench.run_case(bench.surface_case(100, steps, degree), ranks=ranks)  # fills the kernel cache
    from_file = bench.surface_case(arguments.file_cells, steps, degree, arguments.file_cells)
    refined = [bench.surface_case(cells, steps, degree) for cells in arguments.cells]
    rows = [measure(case, ranks) for case in (from_file, *refined)]
    bench.report("size", rows, bench.digest(rows, {
        "cells": "Cells", "refine": "Refinements", "setup_s": "Set-up, s",
        "peak_mb_per_rank": "Peak MB per rank", "bytes_per_unknown": "Bytes per unknown"}))


if __name__ == "__main__":
    main()
