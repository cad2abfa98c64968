"""Rough data at default settings: the hard cases of tests/data/cases, and random landscapes."""
import numpy as np
import pytest
import yaml

from program import ROOT, read_table
from reference import landscapes

CASES = ROOT / "tests" / "data" / "cases"
FRONT = "hypot(px, py)"
SCHEMES = pytest.mark.parametrize("scheme", ["roe", "ldg"])
SHAPES = {"triangles": {}, "P rectangles": {"shape": "rectangle"},
          "Q rectangles": {"shape": "rectangle"}}


def hard_case(name, **changes):
    case = {**yaml.safe_load((CASES / f"{name}.yaml").read_text()), **changes}
    for field in case.get("fields", {}).values():
        field["raster"] = CASES / field["raster"]
    return case


def on_shape(case, shape):
    return {**case, "mesh": {**case["mesh"], **SHAPES[shape]},
            **({"basis": "Q"} if shape.startswith("Q") else {})}


def arrival(result):
    return result.summary["stop"]["time"]


def is_never_reached(result):
    return result.summary.get("stop") is None


def grid(box, count=41):
    x, y = np.meshgrid(np.linspace(*box[:2], count), np.linspace(*box[2:], count))
    return np.column_stack([x.ravel(), y.ravel()])


@SCHEMES
@pytest.mark.parametrize("name, exact, share", [
    ("dipping-layer", 0.8915, 0.03), ("slow-strip", 3.3125, 0.05), ("periodic-jump", 0.3614, 0.03),
    ("tube", 0.8, 0.05)])
def test_arrives_on_time(hjdg, scheme, name, exact, share):
    result = hjdg.run(hard_case(name, scheme=scheme))
    viscous = name == "tube" and scheme == "ldg"
    assert arrival(result) == pytest.approx(exact, rel=0.1 if viscous else share)
    assert 0 < result.summary["troubled_share"] < 1 and "barrier" not in result.stderr


@pytest.mark.parametrize("changes", [
    {"degree": 4, "mesh": {"box": [-1, 1, -1, 1], "cells": 28}},
    {"mesh": {"box": [-1, 1, -1, 1], "cells": 58, "shape": "rectangle"}}])
def test_the_tube_in_schemes_that_need_help_at_kinks(hjdg, changes):
    assert arrival(hjdg.run(hard_case("tube", **changes))) == pytest.approx(0.8, rel=0.07)


@SCHEMES
@pytest.mark.parametrize("shape, degree", [("triangles", 2), ("triangles", 4), ("P rectangles", 2)])
def test_a_front_with_facets_in_a_band(hjdg, scheme, shape, degree):
    case = {"mesh": {"box": [-1, 1, -1, 1], "cells": 64 // degree}, "scheme": scheme,
            "hamiltonian": "abs(px) + abs(py)", "initial": "hypot(x, y) - 0.2", "degree": degree,
            "end_time": 0.5, "narrow_band": True, "output": {"front": True}}
    front = hjdg.run(on_shape(case, shape)).summary["front"]
    assert front == pytest.approx({"length": 4 + 0.4 * np.pi, "area": 1.8 + 0.04 * np.pi}, rel=0.02)


def test_the_head_wave_is_closer_when_refined(hjdg):
    coarse, fine = (arrival(hjdg.run(hard_case("dipping-layer", refine=refine), compiled=True))
                    for refine in (0, 1))
    assert abs(fine - 0.8915) < abs(coarse - 0.8915)


@SCHEMES
@pytest.mark.parametrize("name, changes", [
    ("band-wall", {}), ("firebreak", {}), ("zero-strip", {"end_time": 20}),
    ("firebreak", {"mesh": {"box": [0, 1200, 0, 120], "cells": [27, 3]}}),
    ("zero-strip", {"narrow_band": True, "end_time": 5})])
def test_nothing_passes_a_barrier(hjdg, scheme, name, changes):
    result = hjdg.run(hard_case(name, scheme=scheme, **changes))
    assert is_never_reached(result) and "cause" not in result.stderr


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("degree", range(1, 7))
def test_every_cell_and_degree_keeps_the_least_value_on_any_ranks(hjdg, shape, degree):
    case = on_shape(hard_case("speed-ramp", mesh={"box": [0, 1, 0, 1], "cells": 8}, degree=degree,
                              scheme=["roe", "ldg"][degree % 2], end_time=1, output={}), shape)
    whole = hjdg.run(case, probes=grid([0, 1, 0, 1]))
    start, end = whole.probes["phi"].reshape(2, -1).min(axis=1)
    assert min(start, -0.1) - 0.01 < end < -0.05
    assert hjdg.run(case, ranks=3).summary["checksum"] == whole.summary["checksum"]


@pytest.mark.parametrize("shape, degree", [("triangles", 1), ("P rectangles", 3)])
def test_troubled_cells_outlast_a_checkpoint(hjdg, shape, degree):
    case = hard_case("speed-ramp", degree=degree, end_time=1, output={"every": 0.5})
    case = on_shape(case, shape)
    first = hjdg.run({**case, "end_time": 0.5}, ranks=2)
    resumed = hjdg.resume(first.folder, "--set", "end_time=1")
    assert resumed.summary["checksum"] == hjdg.run(case).summary["checksum"]


@SCHEMES
@pytest.mark.parametrize("speed", [None, "(1 + 0.9*sin(150*x)*sin(110*y))"])
def test_a_speed_that_is_steep_within_a_cell(hjdg, scheme, speed):
    case = hard_case("speed-ramp", scheme=scheme)
    if speed:
        case["hamiltonian"] = f"{speed} * {FRONT}"
    assert hjdg.final_phi(case, grid([0, 1, 0, 1])).min() == pytest.approx(-0.1, rel=0.03)


@SCHEMES
def test_a_speed_that_changes_sign_holds_the_front_where_it_vanishes(hjdg, scheme):
    case = {"mesh": {"box": [-1, 1, -1, 1], "cells": 30}, "scheme": scheme, "end_time": 2,
            "hamiltonian": f"tanh(60*(0.5 - hypot(x, y))) * {FRONT}",
            "initial": "hypot(x/0.8, y/0.3) - 1", "output": {"front": True}}
    assert hjdg.run(case).history["front_area"][-1] == pytest.approx(np.pi / 4, rel=0.04)


@SCHEMES
def test_the_shallower_of_two_minima_does_not_sink(hjdg, scheme):
    """A wall of zero speed keeps the deeper one away."""
    case = {"mesh": {"box": [-1, 1, -0.5, 0.5], "cells": [32, 16]}, "scheme": scheme,
            "hamiltonian": f"(abs(x) > 0.1) * {FRONT}", "end_time": 5,
            "initial": "min(hypot(x + 0.5, y) - 0.2, hypot(x - 0.5, y) + 0.01)"}
    assert hjdg.final_phi(case, [(-0.7, 0.3), (0.7, 0.3)]) == pytest.approx([-0.2, 0.01], abs=0.006)


@SCHEMES
@pytest.mark.parametrize("barrier", [
    {"hamiltonian": "(abs(x + y - 1.1) > 0.08) * (sqrt(1 + px^2 + py^2) - 1)"},
    {"hamiltonian": "sqrt(1 + px^2 + py^2) - 1", "obstacle": "0.8 - 10*abs(x + y - 1.3)"}])
def test_a_barrier_sinks_no_plateau_under_a_smooth_hamiltonian(hjdg, scheme, barrier):
    case = {"mesh": {"box": [0, 1, 0, 1], "cells": 13}, "scheme": scheme, "end_time": 0.6,
            "initial": "if(hypot(x - 0.4, y - 0.5) < 0.2, -1, 1)", **barrier}
    assert hjdg.run(case).history["min"].min() == pytest.approx(-1, abs=1e-3)


def test_the_slow_facets_of_a_crystal_stay_slow(hjdg):
    cases = [hard_case("crystal", mesh={"box": [-0.5, 0.5] * 2, "cells": n}) for n in (24, 48)]
    coarse, fine = (hjdg.run(case, compiled=True).summary["front"]["area"] / 0.44**2 - 1
                    for case in cases)
    assert abs(fine) < min(0.05, abs(coarse))


def test_an_extension_stays_within_its_data(hjdg):
    result = hjdg.run(hard_case("extension"), probes=grid([-1, 1, -1, 1]))
    phi = result.last_probes["phi"]
    assert 0.24 < phi.min() and phi.max() < 2.26 and result.summary["error"]["linf"] < 0.03


def test_redistancing_keeps_the_circle(hjdg):
    front = hjdg.run(hard_case("redistance"), compiled=True).summary["front"]
    assert front["length"] == pytest.approx(np.pi, rel=0.01)


@SCHEMES
def test_phi_never_rises_in_a_reachable_tube(hjdg, scheme):
    case = hard_case("tube", scheme=scheme, mesh={"box": [-1, 1, -1, 1], "cells": 30}, end_time=1)
    del case["stop"]
    result = hjdg.run(case, probes=grid([-1, 1, -1, 1], 31))
    assert np.diff(result.probes["phi"].reshape(5, -1), axis=0).max() < 0.02
    assert np.all(np.diff(result.history["front_area"]) > -1e-4)


@SCHEMES
def test_a_wall_does_not_draw_the_set_of_a_game_towards_it(hjdg, scheme):
    """Half of the box gives the same set as the whole, away from the wall."""
    def area(half):
        case = {"mesh": {"box": [-half, half, -half, half], "cells": int(20 * half)}, "end_time": 2,
                "hamiltonian": "max(0, abs(px) - 0.5*abs(py) - 0.9*px)", "scheme": scheme,
                "initial": "hypot(x, y) - 0.4"}
        return hjdg.run(case, probes=grid([-0.9, 0.9, -0.9, 0.9], 19)).last_probes["phi"] < 0

    assert np.mean(area(1) != area(2)) < 0.02


def test_the_front_has_no_loops_beside_a_steep_layer(hjdg):
    """Behind the strip phi settles just above 0, beside far higher values."""
    case = {"mesh": {"box": [0, 1, 0, 0.25], "cells": [16, 4]}, "end_time": 1,
            "hamiltonian": f"(abs(x - 0.51) > 0.07) * {FRONT}", "output": {"front": True},
            "initial": "min(x - 0.1, 1.02 - x)"}
    result = hjdg.run(case)
    assert result.history["front_length"][-1] == pytest.approx(0.25, rel=0.02)
    assert read_table(result.folder / "front_0001.csv")["x"].max() < 0.5


STRIP = "abs(x + 0.3*y - 0.6)"


@pytest.mark.parametrize("barrier, made_of", [
    (lambda width: {"obstacle": f"{width / 2} - {STRIP}"}, "the obstacle"),
    (lambda width: {"obstacle": f"{width / 2} - abs(x - 0.61)"}, "the obstacle"),
    (lambda width: {"hamiltonian": f"if({STRIP} < {width / 2}, 0.01, 1) * {FRONT}"}, "a strip")])
def test_a_thin_barrier_gets_a_notice_whose_remedy_works(hjdg, barrier, made_of):
    case = {"mesh": {"box": [0, 1, 0, 1], "cells": 16}, "hamiltonian": FRONT, "initial": "x - 0.1",
            "end_time": 2, "stop": {"at": [0.9, 0.5]}}
    runs = [hjdg.run({**case, **barrier(0.004)}, ranks=ranks) for ranks in (1, 3)]
    (notice,), same = ([line for line in run.stderr.splitlines() if "thinner than" in line]
                       for run in runs)
    assert same == [notice] and made_of in notice
    x, y = map(float, notice.split("= (")[1].split(")")[0].split(","))
    assert min(abs(x + 0.3 * y - 0.6), abs(x - 0.61)) < 1 / 16
    widened = hjdg.run({**case, **barrier(1.05 * float(notice.split()[-2]))})
    assert is_never_reached(widened) and "thinner than" not in widened.stderr


def test_an_oblique_slow_strip_takes_its_time(hjdg):
    case = {"mesh": {"box": [0, 1, 0, 1], "cells": 16}, "initial": "x - 0.1", "end_time": 20,
            "hamiltonian": f"if({STRIP} < 0.04, 0.01, 1) * {FRONT}", "stop": {"at": [0.9, 0.5]}}
    assert arrival(hjdg.run(case)) == pytest.approx(0.8 + 99 * 0.08 / np.hypot(1, 0.3), rel=0.1)


def test_the_corners_of_a_thick_barrier_get_no_notice(hjdg):
    case = {"mesh": {"box": [0, 1, 0, 1], "cells": 23}, "hamiltonian": FRONT, "initial": "x - 0.1",
            "obstacle": "max(0.2 - abs(x - 0.6) - abs(y - 0.3), 0.13 - hypot(x - 0.5, y - 0.8))",
            "end_time": 0}
    assert "thinner than" not in hjdg.run(case).stderr


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_front_with_no_cause_gets_a_notice(hjdg, ranks):
    """The published scheme lets the level of a shallow minimum sink."""
    case = {"mesh": {"box": [-1, 1, -0.5, 0.5], "cells": [32, 16]}, "end_time": 0.4,
            "hamiltonian": FRONT, "output": {"front": True},
            "initial": "min(hypot(x + 0.7, y) - 0.2, 3*((x - 0.6)^2 + y^2) + 0.002)"}
    wrong = hjdg.run({**case, "stabiliser": "none"}, ranks=ranks)
    notice, = [line for line in wrong.stderr.splitlines() if "no cause" in line]
    x, y = map(float, notice.split("= (")[1].split(")")[0].split(","))
    assert np.hypot(x - 0.6, y) < 0.4
    assert "no cause" not in hjdg.run(case, ranks=ranks).stderr
    assert "no cause" not in hjdg.run({**case, "hamiltonian": f"{FRONT} + 0.1"}).stderr


@pytest.mark.parametrize("seed, band", [(0, False), (1, False), (3, True), (4, False), (5, True),
                                        (7, True), (8, False), (10, True)])
def test_random_landscapes(hjdg, seed, band):
    landscape = landscapes.random_landscape(seed)
    landscape.write_raster(hjdg.folder / "speeds.asc")
    reference = landscape.reference()
    cells = landscapes.PIXELS + 5 * (seed % 2)
    case = {**landscape.case("speeds.asc", cells, reference.end_time), "narrow_band": band,
            "output": {"arrival": True, "solution": False}}
    result = hjdg.run(case, probes=reference.points)
    score = reference.score(result.last_probes["arrival"], 1 / (2 * cells))
    assert score.leaks == 0 and score.misplaced < 0.01 and "cause" not in result.stderr
    assert score.error < (0.1 if "patchy" in landscape.kind and not band else 0.03)
