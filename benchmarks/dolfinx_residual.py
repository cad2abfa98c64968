#!/usr/bin/python3
"""The published Roe scheme for the surface, written in DOLFINx (Debian: python3-dolfinx).

Prints the unknown-updates per second of assembling its residual, and how far its phi_t is from
hjdg's. The timing leaves out the mass solve and the Runge-Kutta update, which favours DOLFINx.
"""
import argparse
import json
import time
from typing import Any

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

import bench

PENALTY = 0.25
FAST = {"cffi_extra_compile_args": ["-O3", "-march=native", "-fno-math-errno"]}


def hamiltonian(along: Any, across: Any) -> Any:
    return -ufl.sqrt(1 + along**2 + across**2)


def face_terms(phi: Any, test: Any, square: Any) -> Any:
    """With "+" the side that the normal leaves."""
    normal = ufl.FacetNormal(square)("+")
    along = ufl.dot(ufl.avg(ufl.grad(phi)), ufl.perp(normal))
    inner, outer = (ufl.dot(ufl.grad(phi)(side), normal) for side in "+-")
    h_inner, h_outer = hamiltonian(along, inner), hamiltonian(along, outer)
    speed_inner, speed_outer, kink = inner / h_inner, outer / h_outer, outer - inner
    roe = ufl.conditional(ufl.gt(abs(kink), 1e-8), (h_outer - h_inner) / kink,
                          (speed_inner + speed_outer) / 2)
    fix = ufl.max_value(ufl.max_value(roe - speed_inner, speed_outer - roe) - abs(roe), 0)
    height = ufl.CellVolume(square)("+") / ufl.FacetArea(square)("+")  # all cells are of one size
    upwind = ufl.min_value(roe, 0) * test("+") + ufl.max_value(roe, 0) * test("-")
    return PENALTY * height * fix * kink * (test("+") + test("-")) - upwind * (phi("-") - phi("+"))


class Peer:
    def __init__(self, degree: int, side: int) -> None:
        self.square = mesh.create_unit_square(MPI.COMM_SELF, side, side)
        self.space = fem.FunctionSpace(self.square, ("DG", degree))
        self.phi, self.test = fem.Function(self.space), ufl.TestFunction(self.space)
        x, y = 2 * np.pi * ufl.SpatialCoordinate(self.square)
        initial = 1 - (ufl.cos(x) - 1) * (ufl.cos(y) - 1) / 4
        self.phi.x.array[:] = self.solve_mass(fem.form(initial * self.test * ufl.dx(degree=16)))
        cells = -hamiltonian(*ufl.grad(self.phi)) * self.test * ufl.dx(degree=2 * degree)
        faces = face_terms(self.phi, self.test, self.square) * ufl.dS(degree=2 * degree + 1)
        self.residual = fem.form(cells + faces, jit_params=FAST)

    def solve_mass(self, form: Any) -> Any:
        trial = ufl.TrialFunction(self.space)
        mass = fem.petsc.assemble_matrix(fem.form(trial * self.test * ufl.dx))
        mass.assemble()
        unknowns = self.space.dofmap.list.array.reshape(-1, self.space.element.space_dimension)
        block = mass.getValues(unknowns[0], unknowns[0])  # the same in every cell
        solution = fem.assemble_vector(form).array.copy()
        solution[unknowns] = np.linalg.solve(block, solution[unknowns].T).T
        return solution

    def updates_per_second(self) -> float:
        out, seconds = np.zeros_like(self.phi.x.array), []
        for _ in range(5):
            start = time.perf_counter()
            fem.assemble_vector(out, self.residual)
            seconds.append(time.perf_counter() - start)
        return float(out.size / min(seconds))


def difference_from_hjdg(degree: int, side: int = 8) -> float:
    """The largest difference in phi_t at a point of each cell away from the walls."""
    peer, step = Peer(degree, side), 1e-8
    rate = fem.Function(peer.space)
    rate.x.array[:] = peer.solve_mass(peer.residual)
    corners = peer.square.geometry.x[peer.square.geometry.dofmap.array.reshape(-1, 3)]
    cells = np.flatnonzero((abs(corners[:, :, :2] - 0.5) < 0.49).all(axis=(1, 2)))
    points = np.tensordot(corners[cells], [0.7, 0.2, 0.1], (1, 0))
    case = {**bench.SURFACE, "mesh": {"box": [0, 1, 0, 1], "cells": [side, side]},
            "degree": degree, "stabiliser": "none"}
    before, after = (bench.run_probed({**case, "end_time": t}, points[:, :2])[1] for t in (0, step))
    return float(abs((after - before) / step - rate.eval(points, cells).ravel()).max())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("degree", type=int)
    parser.add_argument("side", type=int, help="the mesh has 2 side^2 cells")
    options = parser.parse_args()
    print(json.dumps({"rate": Peer(options.degree, options.side).updates_per_second(),
                      "difference": difference_from_hjdg(options.degree)}))
