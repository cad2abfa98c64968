"""hjdg converge: its three references, and when it chooses which."""
import numpy as np
import pytest

from program import MESHES, WAVE, read_table

RING = {"box": [0, "2*pi"], "cells": [20], "periodic": ["x"]}
BURGERS = {"mesh": RING, "hamiltonian": "px^2/2", "initial": "-cos(x)", "end_time": 0.5}
SQUARE = {"box": [-1, 1, -1, 1], "cells": [4, 4]}
NORMS = ["l1", "l2", "linf"]


def converge(hjdg, case, levels=3, **options):
    out = f"study{len(hjdg.jobs)}"
    result = hjdg.command("converge", hjdg.write_case(case), "--levels", levels, "--out", out,
                          out=out, **options)
    return result, read_table(result.folder / "convergence.csv")


def test_the_table_has_the_errors_of_single_runs(hjdg):
    result, table = converge(hjdg, WAVE)
    single = hjdg.run({**WAVE, "refine": 2}).summary
    assert "exact solution" in result.stdout and f"{single['error']['l1']:.3e}" in result.stdout
    assert list(table["cells"]) == [72, 288, 1152]
    for norm in NORMS:
        assert table[norm][-1] == single["error"][norm]
        assert table[norm + "_order"][1:] == pytest.approx(-np.diff(np.log2(table[norm])))
    assert table["l1_order"][-1] > 2.8
    if "picture" in result.stdout:
        assert (result.folder / "convergence.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("case", [
    WAVE,
    {**WAVE, "mesh": MESHES / "square-8.msh", "error_region": "x < 0.5", "degree": 1},
    {**BURGERS, "hamiltonian": "cos(t)*px + phi", "exact": "-exp(-t) * cos(x - sin(t))"},
    {**BURGERS, "hamiltonian": "sin(x)*px", "initial": "sin(x)", "degree": 4,
     "exact": "sin(2*atan(exp(-t) * tan(x/2)))"},
    {**BURGERS, "hamiltonian": "px", "initial": "abs(sin(x))", "exact": "abs(sin(x - t))"},
    {"mesh": SQUARE, "hamiltonian": "(px^2 + py^2)/2 - x^2/2", "initial": "y^2/2", "degree": 1,
     "exact": "x^2 * tanh(t)/2 + y^2/(2 + 2*t)", "end_time": 0.5}])
def test_characteristics_agree_with_the_exact_solution(hjdg, case):
    _, expected = converge(hjdg, case, 2)
    result, table = converge(hjdg, {key: case[key] for key in case if key != "exact"}, 2)
    assert "solution by characteristics" in result.stdout
    for norm in NORMS:
        assert table[norm] == pytest.approx(expected[norm], rel=1e-6, abs=1e-10)


@pytest.mark.parametrize("changes", [
    {}, {"hamiltonian": "-cos(px + 1)"}, {"mesh": {**RING, "perturb": 0.3}},
    {"end_time": 0.9, "refine": 3}])
def test_third_order_while_smooth(hjdg, changes):
    result, table = converge(hjdg, {**BURGERS, **changes}, 5)
    assert "solution by characteristics" in result.stdout
    assert np.mean(table["l1_order"][-2:]) > 2.6


@pytest.mark.parametrize("changes, objection", [
    ({"end_time": 1.05}, "cross"),
    ({"mesh": SQUARE, "hamiltonian": "(px^2 + py^2)/2", "initial": "max(-(x^2 + y^2)/2, -2)",
      "end_time": 1.2}, "cross"),
    ({"initial": "abs(x - 3)/10"}, "kink"),
    ({"initial": "-abs(sin(x))/100"}, "kink"),
    ({"initial": "x/10"}, "jump"),
    ({"hamiltonian": "abs(px)"}, "kink"),
    ({"mesh": SQUARE, "hamiltonian": "sqrt(px^2 + py^2)", "initial": "hypot(x - 0.1, y - 0.2)"},
     "reach"),
    ({"mesh": {"box": [0, 1], "cells": [8]}, "hamiltonian": "(1 - 8*t*(x > 0.5))*x*px"}, "smooth"),
    ({"mesh": {"box": [0, 1], "cells": [8]}, "hamiltonian": "px"}, "wall"),
    ({"obstacle": "-0.9"}, "obstacle"),
    ({"hamiltonian": "-pxx", "end_time": 0.01}, "second order")])
def test_it_falls_back_on_the_finest_run(hjdg, changes, objection):
    result, table = converge(hjdg, {**BURGERS, **changes}, 2)
    assert "finest run" in result.stdout and objection in result.stdout
    assert table["l1"][0] > 0 and np.isnan(table["l1"][1])


@pytest.mark.parametrize("case", [
    WAVE, {**WAVE, "mesh": {**WAVE["mesh"], "shape": "rectangle"}},
    {**BURGERS, "mesh": {**RING, "perturb": 0.4}, "hamiltonian": "px", "exact": "-cos(x - t)",
     "error_region": "x > 2"}])
def test_the_finest_run_stands_in_for_the_exact_solution_on_any_ranks(hjdg, case):
    _, expected = converge(hjdg, case)
    case = {**{key: case[key] for key in case if key != "exact"}, "obstacle": -9}
    result, table = converge(hjdg, case)
    assert abs(table["l2"][0] - expected["l2"][0]) <= 1.1 * expected["l2"][2]
    parallel, _ = converge(hjdg, case, ranks=3)
    assert len({(each.folder / "convergence.csv").read_text() for each in (result, parallel)}) == 1


def test_characteristics_on_any_ranks(hjdg):
    case = {**BURGERS, "hamiltonian": "px^2/2 + sin(x)/4"}
    assert np.array_equal(converge(hjdg, case)[1]["l1"], converge(hjdg, case, ranks=3)[1]["l1"])


def test_a_fixed_step_is_halved_with_the_mesh(hjdg):
    assert list(converge(hjdg, {**BURGERS, "time_step": 0.05})[1]["steps"]) == [10, 20, 40]


def test_notices_say_what_a_study_ignores_or_cannot_measure(hjdg):
    result, table = converge(hjdg, {**BURGERS, "stop": {"vanished": True}, "exact": "sqrt(x - 1)"})
    assert np.isnan(table["l1"]).all()
    for text in ["ignores `stop`", "no errors to give", "interpreted"]:
        assert result.stderr.count(text) == 1


@pytest.mark.parametrize("levels, word", [(1, "levels"), ("many", "--levels"), (20, "level 19")])
def test_impossible_levels_are_refused(hjdg, levels, word):
    result = hjdg.command("converge", hjdg.write_case(WAVE), "--levels", levels, expect=None)
    assert result.code in (1, 2) and word in result.error
