#!/usr/bin/python3
"""A model of strong scaling, not a measurement of it.

Measured: METIS's partitions of a Gmsh mesh, and one core's seconds per cell and stage.
Assumed: the network, and that a core keeps its speed when all cores of a node are busy.

  stage = cells * seconds per cell + neighbours * latency + halo bytes / bandwidth
  step  = stages * stage + reductions * 2 log2(parts) * latency

Each count is the largest of any part, and no credit is taken for overlapping the exchange.
"""
import argparse
import csv
import math
from typing import Any

from matplotlib.figure import Figure

import bench

REDUCTIONS_PER_STEP = 2  # the step control, and the check for a stop
BYTES_PER_VALUE = 8


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--file-cells", type=float, default=1e6, help="of the mesh that is cut")
    parser.add_argument("--refine", type=int, nargs="+", default=[0, 2, 4])
    parser.add_argument("--parts", type=int, default=4096, help="the most")
    parser.add_argument("--degree", type=int, default=2)
    parser.add_argument("--latency", type=float, default=2e-6, help="seconds per message")
    parser.add_argument("--bandwidth", type=float, default=2e8,
                        help="bytes per second and rank (default: 100 Gbit/s among 64 ranks)")
    return parser.parse_args()


def partition(file_cells: float, most_parts: int) -> list[dict[str, int]]:
    counts = [2**i for i in range(1, most_parts.bit_length())]
    table = bench.execute(bench.build_tool("partitions"), bench.square_mesh(file_cells), *counts)
    return [{key: int(value) for key, value in row.items()}
            for row in csv.DictReader(table.splitlines())]


def predict(arguments: argparse.Namespace, summary: bench.Summary, cut: dict[str, int],
            refine: int) -> dict[str, Any]:
    modes = summary["dofs"] / summary["cells"]
    per_cell = modes / summary["dof_updates_per_second"]
    stages = summary["rhs_evaluations"] / summary["steps"]
    # A refinement quarters each cell and halves each face on the border.
    cells, largest = cut["cells"] * 4**refine, cut["largest_part"] * 4**refine
    halo = cut["most_border_faces"] * 2**refine
    stage = (largest * per_cell + cut["most_neighbours"] * arguments.latency
             + halo * modes * BYTES_PER_VALUE / arguments.bandwidth)
    step = stages * stage + REDUCTIONS_PER_STEP * 2 * math.log2(cut["parts"]) * arguments.latency
    return {"cells": cells, "parts": cut["parts"], "imbalance": largest * cut["parts"] / cells,
            "halo_cells": halo, "neighbours": cut["most_neighbours"], "model_step_s": step,
            "model_efficiency": stages * cells * per_cell / cut["parts"] / step}


def tabulate(arguments: argparse.Namespace, curves: list[list[dict[str, Any]]]) -> list[bench.Row]:
    """Every other count of parts, for five rows down from the most."""
    millions, refinements = arguments.file_cells / 1e6, arguments.refine
    return [{"Parts": rows[0]["parts"], "Imbalance": f"{rows[0]['imbalance']:.2f}",
             "Halo cells": rows[0]["halo_cells"], "Neighbours": rows[0]["neighbours"],
             **{f"Modelled efficiency at {4**refine * millions:g}M cells":
                f"{row['model_efficiency']:.2f}" for refine, row in zip(refinements, rows)}}
            for rows in list(zip(*curves))[::-2][:5][::-1]]


def plot(curves: list[list[dict[str, Any]]]) -> Any:
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    for rows in curves:
        axes.semilogx([row["parts"] for row in rows], [row["model_efficiency"] for row in rows],
                      "o--", base=2, label=f"{rows[0]['cells']:.2g} cells")
    axes.set(xlabel="ranks", ylabel="efficiency", ylim=(0, 1.05),
             title="Model of strong scaling (not measured)")
    axes.legend()
    return figure


def main() -> None:
    arguments = parse_arguments()
    summary = bench.run_case(bench.surface_case(arguments.file_cells, 20, arguments.degree))
    cuts = partition(arguments.file_cells, arguments.parts)
    curves = [[predict(arguments, summary, cut, refine) for cut in cuts]
              for refine in arguments.refine]
    print(f"Model. Measured: {summary['dof_updates_per_second']:.3g} unknown-updates per second on "
          f"one core. Assumed: {arguments.latency:g} s latency, {arguments.bandwidth:g} B/s.\n")
    bench.report("scaling-model", [row for rows in curves for row in rows],
                 tabulate(arguments, curves))
    bench.save_figure("scaling-model", plot(curves))


if __name__ == "__main__":
    main()
