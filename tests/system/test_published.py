"""The coarse rows of the published tables, and the case files that they come from."""
import sys

import numpy as np
import pytest

from program import ROOT, published_case
from reference.problems import KINKED
from test_obstacle import example_5, example_6, example_7, example_8, lattice

sys.path.insert(0, str(ROOT / "benchmarks"))
from published_tables import CASES, DATA, read_rows  # noqa: E402

COMPARED = {name: rows for name in DATA["tables"] if (rows := [
    row for row in read_rows(name) if row.coarse and any(entry.within for entry in row.entries)])}
IN_TIME = [path.stem for path in sorted(CASES.glob("*.yaml"))
           if not published_case(path.stem).get("steady")]
WITH_EXACT = [name for name in IN_TIME if "exact" in published_case(name)]


@pytest.mark.parametrize("name", COMPARED)
def test_coarse_rows_agree_with_the_source(name):
    for row in COMPARED[name]:
        summary = row.run()
        for entry in row.entries:
            assert not entry.is_missed(summary), (row.series, row.label, entry, entry.ours(summary))


@pytest.mark.parametrize("name", WITH_EXACT)
def test_case_file_starts_at_its_exact_solution(hjdg, name):
    result = hjdg.run(CASES / f"{name}.yaml", "--set", "end_time=1e-4", "--set", "error_points=3",
                      "--set", "output.solution=false", "--set", "checkpoint=false")
    assert result.summary["error"]["l1"] < 0.01


def standard(name, time, within=np.inf):
    """The reference of a standard problem, where |x| and |y| are below `within`."""
    x, y = KINKED[name].points(512)
    inside = np.maximum(abs(x), abs(y)) < within
    x, y = x[inside], y[inside]
    return time, x, y, KINKED[name].solution(x, y, time)


def near_front(example, half):
    """A narrow band keeps phi right only there."""
    x, y = lattice(half, 70)
    case, exact = example(x, y)
    near = abs(exact) < 0.05
    return case["end_time"], x[near], y[near], exact[near]


# For each case without `exact`: its reference, a bound on the mean error, and changes to the case.
# A solution that stood still would miss by 0.1 or more. The Riemann problem's reference is
# periodic, so it is compared where the walls have not yet been felt. The moment limiter of
# Example 3.14 does not find that solution (docs/validation.md), so minmod stands in for it.
REFERENCES = {
    "cheng-wang-3.12": (lambda: standard("control", 0.3), 3e-4, []),
    "cheng-wang-3.14": (lambda: standard("riemann", 0.4, within=0.6), 0.06, ["stabiliser=minmod"]),
    "cheng-wang-3.15": (lambda: standard("surface", 0.3), 5e-5, []),
    "cheng-wang-3.16": (lambda: standard("disk", 0.8), 5e-5, []),
    "obstacle-5": (lambda: near_front(example_5, 1), 1e-3, []),
    "obstacle-6": (lambda: near_front(example_6, 2), 0.015, ["mesh.cells=40"]),
    "obstacle-7": (lambda: near_front(example_7, 2), 0.015, ["mesh.cells=40"]),
    "obstacle-8": (lambda: near_front(example_8, 2), 0.015, ["mesh.cells=40"]),
    "yan-osher-4.8": (lambda: standard("riemann", 0.4, within=0.6), 0.04, []),
}


@pytest.mark.parametrize("name", [name for name in IN_TIME if name not in WITH_EXACT])
def test_case_file_without_an_exact_solution_meets_a_reference(hjdg, name):
    reference, bound, changes = REFERENCES[name]
    time, x, y, expected = reference()
    np.savetxt(hjdg.folder / "points.csv", np.column_stack([x, y]), delimiter=",")
    settings = [*changes, f"end_time={time}", "output={solution: false, probes: points.csv}"]
    result = hjdg.run(CASES / f"{name}.yaml", *(f"--set={each}" for each in settings))
    assert np.mean(abs(result.last_probes["phi"] - expected)) < bound
