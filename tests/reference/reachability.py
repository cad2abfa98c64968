"""Least times of two control problems, found without a Hamilton-Jacobi solver."""
import numpy as np


def double_integrator_times(points, radius, end, count=400):
    """Of x' = y, y' = u with |u| <= 1, to a disc at the origin; infinite if over `end`. The states
    that can be in the disc at a given time form a convex set, whose support function is known."""
    angles = np.linspace(0, 2 * np.pi, 360, endpoint=False)
    p, q = np.cos(angles), np.sin(angles)
    step = end / count
    support = np.full_like(p, radius)
    times = np.full(len(points), np.inf)
    before = np.hypot(*points.T) - radius
    times[before <= 0] = 0
    for time in step * np.arange(1, count + 1):
        support += step * abs(p * (time - step / 2) + q)
        coasted = points + time * points[:, [1]] * [1, 0]
        gap = (coasted @ [p, q] - support).max(axis=1)
        new = (gap <= 0) & np.isinf(times)
        times[new] = time - step * gap[new] / (gap[new] - before[new])
        before = gap
    return times


def swim_times(offsets, speed, radius=0):
    """From a disc, for a swimmer slower than a current of 1 along x: the first root of
    |offset - (t, 0)| = radius + speed t."""
    x, y = np.moveaxis(offsets, -1, 0)
    half, outside = x + radius * speed, x**2 + y**2 - radius**2
    room = half**2 - (1 - speed**2) * outside
    root = (half - np.sqrt(np.maximum(room, 0))) / (1 - speed**2)
    return np.where(outside <= 0, 0, np.where((room >= 0) & (half > 0), root, np.inf))


def swim_times_past_pier(points, speed, centre, radius, width):
    """The pier is 0 < x < width, y < 0. A path to beyond either side crosses the line above it."""
    def gate(x):
        return np.column_stack([np.full(401, x), np.linspace(0, 1, 401)])

    def onwards(x, times, goals):
        return (times + swim_times(goals[:, None] - gate(x), speed)).min(axis=1)

    first = swim_times(gate(0) - centre, speed, radius)
    second = onwards(0, first, gate(width))
    x, y = points.T
    return np.select([x <= 0, x > width, y >= 0],
                     [swim_times(points - centre, speed, radius), onwards(width, second, points),
                      onwards(0, first, points)], np.inf)
