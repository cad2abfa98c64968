"""The worked cases of jobs/examples, on coarse meshes."""
import numpy as np
import pytest
import skfmm

from program import ROOT, read_table

EXAMPLES = ROOT / "jobs/examples"


def run_example(hjdg, name, *settings, size=None):
    """`size` replaces that of the cells in the example's .geo file."""
    if size:
        coarse = hjdg.folder / "coarse.geo"
        coarse.write_text((EXAMPLES / f"{name}.geo").read_text() + f"Mesh.MeshSizeMax = {size};\n")
        settings = [*settings, f"mesh={coarse}"]
    words = [word for each in [*settings, "output.solution=false"] for word in ("--set", each)]
    return hjdg.run(EXAMPLES / f"{name}.yaml", *words)


def test_the_grain_burns_as_an_offset_polygon(hjdg):
    """A tip of the bore gains an arc, and a notch loses a piece of each side."""
    corners = np.loadtxt(EXAMPLES / "star.csv", delimiter=",", skiprows=1) @ [1, 1j]
    sides = np.roll(corners, -1) - corners
    turns = np.angle(sides / np.roll(sides, 1))
    gain = np.where(turns > 0, turns, 2 * np.tan(turns / 2)).sum()
    errors = []
    for size in (6, 3):
        result = run_example(hjdg, "grain", size=size)
        early = result.history[result.history["t"] <= 2]
        exact = np.abs(sides).sum() + gain * 8 * early["t"]
        errors.append(np.abs(early["front_length"] / exact - 1).mean())
    assert errors[1] < 0.05 and np.log2(errors[0] / errors[1]) > 0.7
    web = abs(50 * np.exp(1j * np.pi / 6) - 30)  # from a tip to the furthest point of the case
    assert result.summary["stop"] == {"reason": "vanished", "time": pytest.approx(web / 8, 0.03)}


def test_the_fire_runs_downwind_and_round_the_lake(hjdg):
    probes = hjdg.folder / "points.csv"
    probes.write_text("x,y\n500200,4001300\n501200,4001300\n502500,4001500\n")
    result = run_example(hjdg, "fire", f"output.probes={probes}", size=150)
    upwind, downwind, behind_the_lake = result.probes["arrival"][-3:]
    assert (upwind, downwind) == pytest.approx((300 / 5, 300 / 15), rel=0.1)
    assert 1600 / 15 < behind_the_lake < 180


def test_the_boat_goes_round_the_pier(hjdg):
    detour, direct = (
        run_example(hjdg, "reach", "mesh.cells=[40, 20]", *more).summary["stop"]["time"]
        for more in ([], ["obstacle=-1"]))
    assert (np.hypot(3.3, 1.1) - 0.2) / 1.6 < direct < detour - 0.2


def test_the_seismic_section_has_diving_waves_and_then_head_waves(hjdg):
    result = run_example(hjdg, "seismic", "mesh.cells=[120, 40]")
    offsets, times = result.probes["x"] - 0.5, result.probes["arrival"]
    assert times[:5] == pytest.approx(np.arcsinh(offsets[:5] / 6) / 0.3, rel=1e-5)
    x, y = np.meshgrid(np.linspace(0, 12, 961), np.linspace(0, -4, 321))
    speed = np.max([1.8 - 0.6 * y, 4.5 * (np.hypot((x - 7) / 1.6, (y + 1.3) / 0.5) < 1),
                    6 * (y < -2.2 - 0.1 * x)], axis=0)
    marched = skfmm.travel_time(np.hypot(x - 0.5, y) - 0.05, speed, dx=1 / 80) + 0.05 / 1.8
    assert times == pytest.approx(marched[0, 120::80], rel=0.01)
    rays = read_table(result.folder / "paths.csv")
    depths = np.array([-rays["y"][rays["path"] == i].min() for i in range(11)])
    assert depths[:5] == pytest.approx(np.hypot(3, offsets[:5] / 2) - 3, abs=0.005)
    assert all(depths[5:] > 2.5)


def test_the_cart_must_be_able_to_brake_for_the_wall_and_the_bump(hjdg):
    """Braking from y to v takes a way of (y^2 - v^2) / 2."""
    probes = hjdg.folder / "points.csv"
    probes.write_text("x,y\n0.35,1\n0.65,1\n-1.6,1\n-1.25,1\n")
    result = run_example(hjdg, "park", "mesh.cells=[26, 20]", f"output.probes={probes}")
    assert list(result.last_probes["phi"] <= 0) == [True, False, True, False]
