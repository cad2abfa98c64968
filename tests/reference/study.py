"""Errors of the solver against a problem's answer, under refinement."""
from functools import lru_cache

import numpy as np

from .meshes import make_mesh


@lru_cache(maxsize=None)
def answer(problem, count):
    x, y = problem.points(count)
    return np.column_stack([x, y]), problem.solution and problem.solution(x, y, problem.end_time)


@lru_cache(maxsize=None)
def scattered_answer(problem, side=150):
    """At one random point in each square of a grid, since a kink can lie between any diagonals."""
    if problem.solution.__name__ == "riemann":  # known on the diagonals alone
        return answer(problem, side**2)
    squares = np.indices((side, side)).reshape(2, -1).T
    low, high = problem.side
    points = low + (high - low) * (squares + np.random.default_rng(1).random(squares.shape)) / side
    if problem.domain == "disk":
        points = points[np.hypot(*points.T) < 0.9 * high]
    by_grid = problem.solution.__name__ in ("cosine", "product", "control")
    return points, np.concatenate([problem.solution(*part.T, problem.end_time)
                                   for part in np.array_split(points, 1 if by_grid else side)])


class Study:
    """solve(case, points) runs the solver, and returns phi at the points at the end time."""

    def __init__(self, solve, mesh_folder, points=2048):
        self.solve, self.mesh_folder, self.points = solve, mesh_folder, points

    def values(self, problem, n, kind="uniform", centre=(0.5, 0.5), **settings):
        mesh = make_mesh(self.mesh_folder, problem.domain, problem.side, kind, n, centre)
        case = {**problem.case(), "mesh": mesh, "output": {"solution": False}, **settings}
        return self.solve(case, answer(problem, self.points)[0])

    def errors(self, problem, levels, **settings):
        """The mean errors and the largest ones, on each of the meshes."""
        exact = answer(problem, self.points)[1]
        misses = np.array([abs(self.values(problem, n, **settings) - exact) for n in levels])
        return misses.mean(axis=1), misses.max(axis=1)


def order(errors, levels):
    """Between the coarsest mesh and the finest."""
    return np.log(errors[0] / errors[-1]) / np.log(levels[-1] / levels[0])
