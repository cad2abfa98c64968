"""The expanding circle, from which the tests of fronts and pictures start."""
SCHEMES = ["roe", "ldg"]
SHAPES = ["triangle", "rectangle"]


def box(cells, shape="triangle", extent=(-1, 1, -1, 1)):
    return {"box": list(extent), "cells": [cells, cells], "shape": shape}


CIRCLE = {"mesh": box(16), "hamiltonian": "sqrt(px^2 + py^2)", "initial": "hypot(x, y) - 0.3",
          "end_time": 0.3}


def circle_case(radius, **keys):
    return {**CIRCLE, "initial": f"hypot(x, y) - ({radius})", **keys}
