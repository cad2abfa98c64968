"""Solves Hamilton-Jacobi equations, phi_t + H = 0, by discontinuous Galerkin methods.

    result = hjdg.solve(mesh={"box": [-1, 1, -1, 1], "cells": 32}, hamiltonian="hypot(px, py)",
                        initial="hypot(x, y) - 0.2", end_time=0.5)
    result.phi([[0.3, 0.4]]), result.grid(256, 256), result.plot()

The keywords are the keys of a case file. Under mpirun, every rank makes the same calls and gets
the same answers.
"""
from ._library import version as _version
from .arrays import Raster
from .errors import BreakdownError, Error, InputError, Notice, Stopped, SystemFailure
from .folder import Front
from .progress import Progress
from .result import Result, open, solve
from .solver import Solver

__version__ = _version()

__all__ = ["BreakdownError", "Error", "Front", "InputError", "Notice", "Progress", "Raster",
           "Result", "Solver", "Stopped", "SystemFailure", "open", "solve"]
