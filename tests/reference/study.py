"""Errors of the solver against a problem's answer, under refinement."""
from functools import lru_cache

import numpy as np

from .meshes import make_mesh


@lru_cache(maxsize=None)
def answer(problem, count):
    x, y = problem.points(count)
    return np.column_stack([x, y]), problem.solution and problem.solution(x, y, problem.end_time)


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
