"""Draws the solution of a case in jobs/published."""
import tempfile
import xml.etree.ElementTree as ElementTree
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import meshio
import numpy as np
from matplotlib.figure import Figure

from published_tables import DATA, Settings, describe, read_case, run

PANEL_INCHES = 3.6


@dataclass(frozen=True)
class Panel:
    title: str
    snapshot: Any  # a meshio.Mesh, or None after a breakdown


def solve(case: str, settings: Settings) -> list[Panel]:
    """A panel for each snapshot; for the start only if the case asks for more than the end."""
    in_plane = not isinstance(mesh := read_case(case)["mesh"], dict) or len(mesh["box"]) > 2
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        summary = run(case, {**settings, "output.history_steps": 10**9}, out, compiled=in_plane)
        if not summary:
            return [Panel(f"breaks down\n{describe(settings)}", None)]
        files = [each.attrib for each in ElementTree.parse(out / "solution.pvd").iter("DataSet")]
        shown = files if len(files) > 2 else files[-1:]
        titles = [f"t = {float(each['timestep']):.3g}" for each in shown]
        if "error" in summary:
            titles[-1] += f", mean error {summary['error']['l1']:.1e}"
        changes = describe({key: value for key, value in settings.items() if key != "end_time"})
        return [Panel(f"{title}\n{changes}", meshio.read(out / each["file"]))
                for title, each in zip(titles, shown)]


def draw_on_interval(axes: Any, snapshot: Any) -> None:
    """Each cell in its own stroke, so that jumps show."""
    x, phi = snapshot.points[:, 0], snapshot.point_data["phi"].ravel()
    for nodes in snapshot.cells[0].data:
        nodes = nodes[np.argsort(x[nodes])]
        axes.plot(x[nodes], phi[nodes], color="C0", linewidth=1.2)
    axes.set_xlabel("x")


def draw_in_plane(axes: Any, snapshot: Any, with_front: bool) -> None:
    points, first = np.unique(snapshot.points[:, :2].round(9), axis=0, return_index=True)
    phi = snapshot.point_data["phi"].ravel()[first]
    axes.figure.colorbar(axes.tricontourf(*points.T, phi, 20), ax=axes, shrink=0.7)
    if with_front:
        axes.tricontour(*points.T, phi, [0], colors="red", linewidths=1)
    axes.set_aspect("equal")


def draw(case: str) -> Figure:
    panels = [panel for settings in [{}, *DATA["figures"].get(case, [])]
              for panel in solve(case, settings)]
    figure = Figure(figsize=(PANEL_INCHES * len(panels), PANEL_INCHES), layout="constrained")
    figure.suptitle(case)
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels):
        axes.set_title(panel.title, fontsize="small")
        if panel.snapshot is None:
            axes.set_axis_off()
        elif np.ptp(panel.snapshot.points[:, 1]) == 0:
            draw_on_interval(axes, panel.snapshot)
        else:
            draw_in_plane(axes, panel.snapshot, with_front=case.startswith("obstacle"))
    return figure
