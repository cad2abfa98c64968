"""The reference of the hunt, against exact times. It must be close, and never early."""
from dataclasses import replace

import numpy as np
import pytest
from scipy.ndimage import map_coordinates
from scipy.sparse.csgraph import dijkstra

from reference.graph_search import Medium
from reference.media import KINDS, direction, random_medium, strip

SIZE = (24, 24)
POINTS = np.random.default_rng(0).uniform(0, 24, (100, 2))


def assert_close(medium, source, points, exact):
    late = medium.search([(*source, 0)], points) / exact - 1
    print(f"late by {late.mean():.1e} on average, from {late.min():.1e} to {late.max():.1e}")
    assert late.min() > -1e-7 and late.mean() < 2e-4 and late.max() < 2e-3


def test_an_elliptical_fire_across_periodic_sides():
    e, source = np.sqrt(63 / 64), np.array([5.3, 20.1])
    images = 24 * (np.indices((21, 21)).reshape(2, -1).T - 10)
    away = POINTS[:, None] + images - source
    exact = 64 * (np.linalg.norm(away, axis=-1) - e * away @ direction(0.4)).min(axis=1)
    assert_close(Medium(np.ones(SIZE), drift=(e, 0), ratio=8, angle=0.4, periodic=(True, True)),
                 source, POINTS, exact)


def test_arcs_in_a_blended_ramp():
    """The speed is y."""
    source, points = (11.2, 1.3), 1 + POINTS * [0.9, 0.6]
    exact = np.arccosh(1 + ((points - source)**2).sum(axis=1) / (2 * source[1] * points[:, 1]))
    assert_close(Medium(np.tile(np.arange(24) + 0.5, (24, 1)), True), source, points, exact)


def test_the_head_wave_along_a_road():
    speeds, points = np.full(SIZE, 0.01), [0, 10] + POINTS * [1, 0.5]
    speeds[:, 9] = 1
    along, depths = abs(points[:, 0] - 10.3), points[:, 1] - 10 + 0.1
    direct = 100 * np.hypot(along, points[:, 1] - 10.1)
    head = np.where(along > depths / np.sqrt(9999), along + depths * np.sqrt(9999), np.inf)
    assert_close(Medium(speeds), (10.3, 10.1), points, np.minimum(direct, head))


def test_rays_in_a_turning_wind():
    """H does not depend on x, so px is constant along a ray, and H = 1 gives py."""
    y, weights = np.polynomial.legendre.leggauss(200)
    u, v = 0.99 * direction(0.2 * (8 + 3 * y) - 1).T
    px = np.linspace(-0.9, 0.3, 25)[:, None]
    root = np.sqrt((1 - u * px)**2 - (1 - v * v) * px**2)
    py = (root - (1 - u * px) * v) / (1 - v * v)
    norm = np.hypot(px, py)
    dt = 3 * weights / (py / norm + v)
    points = np.c_[12 + ((px / norm + u) * dt).sum(axis=1), np.full(len(px), 11)]
    assert_close(Medium(np.ones(SIZE), drift=(0.99, 0), angle=-1, turn=(0, 0.2)), (12, 5), points,
                 dt.sum(axis=1))


@pytest.mark.parametrize("seed", [0, 2, 10, 20])
def test_taut_strings_round_walls(seed):
    problem = random_medium(seed)
    medium = Medium(np.ones(problem.medium.size), walls=problem.medium.walls)
    source, points = problem.sources[0, :2], problem.points[:100]
    corners = np.concatenate([[source], *medium.walls])
    times = dijkstra([[medium.straight(a, b) for b in corners] for a in corners], indices=0)
    exact = np.array([min(time + medium.straight(a, b) for a, time in zip(corners, times))
                      for b in points])
    assert_close(medium, source, points[np.isfinite(exact)], exact[np.isfinite(exact)])


def test_barriers_leave_no_gap():
    for medium in (Medium(1 - np.eye(24)),
                   Medium(np.ones(SIZE), walls=[strip(np.zeros(2) - 1, np.zeros(2) + 25, 1e-4)])):
        reached = np.isfinite(medium.search([(9, 3, 0)], POINTS))
        assert reached[POINTS @ [1, -1] > 1].all() and not reached[POINTS @ [1, -1] < 0].any()


@pytest.mark.parametrize("seed", [seed for seed in range(30) if seed % len(KINDS) > 2])
def test_a_segment_takes_the_time_that_h_gives(seed):
    """That for a step d is the most of p . d / H(p)."""
    medium = random_medium(seed).medium
    start, end = POINTS[2 * seed], POINTS[2 * seed] * 0.8 + 2
    at = start + (np.arange(2000)[:, None] + 0.5) / 2000 * (end - start)
    speed, u, v = (map_coordinates(values * np.ones(medium.size), at.T - 0.5, mode="nearest",
                                   order=int(medium.blended))[:, None]
                   for values in (medium.speeds, *np.moveaxis(medium.drift, -1, 0)))
    angles = np.arange(2000) * np.pi / 1000
    a, b = np.moveaxis(direction(angles - medium.angle - (at @ medium.turn)[:, None]), -1, 0)
    h = speed * (np.hypot(a, b / medium.ratio) + u * a + v * b / medium.ratio)
    time = (direction(angles) @ (end - start) / h).max(axis=1).mean()
    assert replace(medium, walls=[]).walk([start, end]) == pytest.approx(time, 5e-3)
