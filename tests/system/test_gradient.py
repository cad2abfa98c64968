"""output.gradient, in runs that step in time and in steady ones."""
import meshio
import numpy as np
import pytest

from circles import CIRCLE, box
from program import WAVE

POINTS = np.random.default_rng(3).uniform(0, 1, (200, 2))


@pytest.mark.parametrize("shape", ["triangle", "rectangle"])
def test_it_has_the_order_of_the_degree_in_probes_and_snapshots(hjdg, shape):
    def miss(x, y, px, py):
        a, b = 2 * np.pi * (x - 0.1), 2 * np.pi * (y - 0.05)
        return np.hypot(px - 2 * np.pi * np.cos(a) * np.cos(b),
                        py + 2 * np.pi * np.sin(a) * np.sin(b)).mean()

    errors = []
    for cells in (8, 16):
        case = {**WAVE, "mesh": {**WAVE["mesh"], "cells": cells, "shape": shape}, "degree": 3,
                "output": {"gradient": True, "arrival": True}}
        result = hjdg.run(case, probes=POINTS)
        rows, snapshot = result.last_probes, meshio.read(result.snapshots[-1][1])
        errors.append([miss(rows["x"], rows["y"], rows["px"], rows["py"]),
                       miss(*snapshot.points.T[:2], *map(snapshot.point_data.get, ("px", "py")))])
    assert rows.dtype.names == ("t", "x", "y", "phi", "arrival", "px", "py")
    assert np.log2(np.divide(*errors)).min() > 2.7


@pytest.mark.parametrize("shape", ["triangle", "rectangle"])
def test_it_does_not_overshoot_at_the_kinks_of_a_steady_solution(hjdg, shape):
    case = {"mesh": box(11, shape), "solve": "steady", "hamiltonian": "hypot(px, py) - 1",
            "boundary": {"default": {"value": 0}}, "output": {"gradient": True}}
    rows = hjdg.run(case, probes=2 * POINTS - 1).last_probes
    x, y = rows["x"], rows["y"]
    exact = np.where(abs(x) > abs(y), -np.sign(x), -1j * np.sign(y))
    found = rows["px"] + 1j * rows["py"]
    assert abs(found).max() < 1.5 and np.median(abs(found - exact)) < 0.02


def test_an_interval_has_px_alone(hjdg):
    case = {"mesh": {"box": [0, 1], "cells": 5}, "solve": "steady", "hamiltonian": "2 - pxx",
            "boundary": {"default": {"value": "x^2"}}, "output": {"gradient": True}}
    rows = hjdg.run(case, probes=POINTS * [1, 0]).last_probes
    assert "py" not in rows.dtype.names and rows["px"] == pytest.approx(2 * POINTS[:, 0], abs=1e-7)


def test_degree_0_is_refused(hjdg):
    case = {**CIRCLE, "scheme": "ldg", "degree": 0, "output": {"gradient": True}}
    assert "output.gradient" in hjdg.run(case, expect=2).error
