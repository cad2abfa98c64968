"""Default settings give the viscosity solution. benchmarks/robustness.py runs the whole matrix."""
import numpy as np
import pytest

from reference.meshes import KINDS
from reference.problems import KINKED, SMOOTH
from reference.random_problems import random_problem

SCHEMES = pytest.mark.parametrize("scheme", ["roe", "ldg"])

# Each problem twice, so that every scheme, degree and kind of mesh comes up several times.
SAMPLE = [(name, ("roe", "ldg")[turn], 1 + (index + 3 * turn) % 6, KINDS[(index + turn) % 3])
          for index, name in enumerate(KINKED) for turn in range(2)]


@pytest.mark.parametrize("name, scheme, degree, kind", SAMPLE)
def test_error_falls_after_kinks(study, name, scheme, degree, kind):
    coarse = {1: 10, 2: 8, 3: 6}.get(degree, 4)
    mean, largest = study.errors(KINKED[name], (coarse, 3 * coarse), scheme=scheme, degree=degree,
                                 kind=kind)
    assert mean[1] < mean[0] / 1.8
    assert largest[1] < largest[0] / 1.3


@SCHEMES
@pytest.mark.parametrize("name, degree, kind", [
    ("surface", 2, "graded"), ("burgers", 3, "stretched"), ("cosine", 2, "uniform")])
def test_smooth_errors_are_those_of_the_published_scheme(study, name, degree, kind, scheme):
    auto, none = (study.errors(SMOOTH[name], [16], scheme=scheme, degree=degree, kind=kind,
                               stabiliser=choice)[0][0] for choice in ("auto", "none"))
    assert auto == pytest.approx(none, rel=0.1)


@SCHEMES
def test_degree_one_is_not_smeared(study, scheme):
    published, _ = study.errors(KINKED["surface"], [32], degree=1, stabiliser="none")
    stabilised, _ = study.errors(KINKED["surface"], [32], degree=1, scheme=scheme)
    assert stabilised[0] < 2 * published[0]


@SCHEMES
def test_plateau_stays_level_for_a_long_time(hjdg, scheme):
    case = {**KINKED["circle"].case(), "mesh": {"box": [-1, 1, -1, 1], "cells": [24, 24]},
            "scheme": scheme, "end_time": 4, "exact": -0.3}
    assert hjdg.run(case).summary["error"]["linf"] < 0.03


def test_minmod_finds_the_nonconvex_solution_that_the_published_scheme_misses(hjdg):
    case = {"mesh": {"box": [-1, 1], "cells": [160]}, "hamiltonian": "(px^2 - 1)*(px^2 - 4)/4",
            "initial": "-2*abs(x)", "end_time": 1, "exact": "-t", "error_region": "abs(x) < 0.01"}
    limited, published = (hjdg.run({**case, "stabiliser": choice}).summary["error"]["l1"]
                          for choice in ("minmod", "none"))
    assert limited < 0.03 and published > 0.2


def test_minmod_converges_on_triangles(study):
    mean, _ = study.errors(KINKED["burgers"], (12, 36), stabiliser="minmod", scheme="ldg")
    assert mean[1] < mean[0] / 3


@pytest.mark.parametrize("seed", range(6))
def test_random_problem(study, seed):
    problem, settings = random_problem(seed)
    settings["degree"] = min(settings["degree"], 3)
    if problem.solution:
        study.points = 256
        mean, _ = study.errors(problem, (8, 16), **settings)
        assert mean[1] < mean[0] / 1.5
    else:
        coarse, middle, fine = (study.values(problem, n, **settings) for n in (5, 10, 20))
        assert np.mean(abs(fine - middle)) < np.mean(abs(middle - coarse))
