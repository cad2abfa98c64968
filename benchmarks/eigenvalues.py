#!/usr/bin/python3
"""Derives the tables that set the step, and compares them with those in src/scheme/constants.h.

It assembles each operator afresh, on one tile of a periodic mesh, and takes its eigenvalues for a
range of Bloch waves. In 2D the result is the worst over directions and over the shapes of TILES.
"""
import argparse
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss

Array = Any
CONSTANTS = Path(__file__).resolve().parents[1] / "src/scheme/constants.h"
# By how much a table may allow longer steps than are found here, and shorter ones. The step keeps
# 15 % in hand.
BOLDER, SAFER = 0.015, 0.1

# The two edges of the parallelogram that is repeated. Triangles halve it.
TILES: dict[str, list[list[list[float]]]]
TILES = {"segment": [[[1]]],
         "triangle": [[[1, 0], [0.5, 0.75**0.5]], [[1, 0], [0, 1]], [[1, 0], [0, 0.2]],
                      [[1, 0], [0.5, 0.1]]],
         "rectangle": [[[1, 0], [0, 1]], [[1, 0], [0, 0.001]]]}
CORNERS = {"segment": [[[0], [1]]],
           "triangle": [[[0, 0], [1, 0], [0, 1]], [[1, 1], [0, 1], [1, 0]]],
           "rectangle": [[[0, 0], [1, 0], [1, 1], [0, 1]]]}


@dataclass
class Face:
    cell: int
    other: int
    shift: Array  # of the other cell's tile
    normal: Array
    scale: float  # |face| / |cell|
    weights: Array  # of a mean over the face
    inside: Array  # [value, then each derivative][point][mode]
    outside: Array


class Tile:
    """Cells with an orthonormal basis of total degree k, so that the mass matrix is 1."""

    def __init__(self, shape: str, edges: Array, degree: int):
        self.edges, self.corners = np.array(edges, float), np.array(CORNERS[shape], float)
        self.dimension, self.degree = len(self.edges), degree
        self.powers = np.array([each for each in product(range(degree + 1), repeat=self.dimension)
                                if sum(each) <= degree])
        nodes, weights = leggauss(degree + 2)  # type: ignore[no-untyped-call]
        self.nodes, self.line_weights = (nodes + 1) / 2, weights / 2
        points = np.array(list(product(self.nodes, repeat=self.dimension)))
        self.weights = np.prod(list(product(self.line_weights, repeat=self.dimension)), axis=1)
        if shape == "triangle":
            self.weights = 2 * self.weights * (1 - points[:, 0])
            points[:, 1] *= 1 - points[:, 0]
        self.mix = np.eye(len(self.powers))
        values = self.basis(0, points)[0] * np.sqrt(self.weights)[:, None]
        self.mix = np.linalg.inv(np.linalg.qr(values)[1])
        self.inside = [self.basis(cell, 1 - points if cell else points)
                       for cell in range(len(self.corners))]
        self.faces = [self.face(cell, start) for cell, corners in enumerate(self.corners)
                      for start in range(len(corners))]

    def basis(self, cell: int, points: Array) -> Array:
        """At points in the tile's coordinates. The second triangle is the first, turned round."""
        sign = -1 if cell else 1
        centred = (sign * (points - 0.5) + 0.1)[:, None, :]
        slopes = [sign * self.powers[:, axis] *
                  np.prod(centred ** np.maximum(self.powers - unit, 0), 2)
                  for axis, unit in enumerate(np.eye(self.dimension, dtype=int))]
        gradient = np.einsum("xa,apm->xpm", np.linalg.inv(self.edges), slopes)
        return np.array([np.prod(centred ** self.powers, 2), *gradient]) @ self.mix

    def face(self, cell: int, index: int) -> Face:
        corners = self.corners[cell]
        start, end = corners[index], corners[(index + 1) % len(corners)]
        if self.dimension == 1:
            points, weights = start[None], np.ones(1)
            outward, beyond = start - end, 1.5 * start - end / 2
        else:
            points, weights = start + np.outer(self.nodes, end - start), self.line_weights
            outward = ((end - start) @ self.edges)[::-1] * [1, -1]
            beyond = start + end - corners.mean(0)
        shift, other = np.floor(beyond), len(self.corners) - 1 - cell
        length, measure = np.linalg.norm(outward), np.linalg.det(self.edges) / len(self.corners)
        return Face(cell, other, shift, outward / length, float(length / measure), weights,
                    self.basis(cell, points), self.basis(other, points - shift))

    def blocks(self, wave: Array) -> Iterator[tuple[Face, Array, Array]]:
        """Each face with its inner and outer traces, as functions of all the tile's modes."""
        for face in self.faces:
            yield face, self.spread(face.inside, face.cell), \
                self.spread(face.outside, face.other) * np.exp(1j * wave @ face.shift)

    def spread(self, values: Array, cell: int) -> Array:
        return np.concatenate([values * (each == cell) for each in range(len(self.corners))], -1)

    def waves(self, count: int) -> Iterator[Array]:
        steps = np.arange(2 * count) * np.pi / count
        return map(np.array, product(steps[:count + 1], *[steps] * (self.dimension - 1)))


def mean(test: Array, weights: Array, values: Array) -> Array:
    return test.T @ (weights[:, None] * values)


def upwind(tile: Tile, velocity: Array, wave: Array) -> Array:
    cells = [tile.spread(values, cell) for cell, values in enumerate(tile.inside)]
    rate = -sum(mean(each[0], tile.weights, np.tensordot(velocity, each[1:], 1)) for each in cells)
    return rate - sum(min(velocity @ face.normal, 0) * face.scale *
                      mean(inner[0], face.weights, outer[0] - inner[0])
                      for face, inner, outer in tile.blocks(wave))


def viscous(tile: Tile, wave: Array) -> Array:
    """div(T grad phi) by symmetric interior penalty, with T the inradius as a tensor."""
    own = [face.scale * face.normal for face in tile.faces if face.cell == 0]
    sizes, axes = np.linalg.eigh(sum(np.outer(each, each) for each in own))
    tensor = axes / np.sqrt(sizes) @ axes.T * np.sqrt(2 / len(own) if tile.dimension == 2 else 2)
    cells = [tile.spread(values, cell) for cell, values in enumerate(tile.inside)]
    rate = -sum(np.einsum("xpi,p,xy,ypj->ij", each[1:], tile.weights, tensor, each[1:],
                          optimize=True) for each in cells)
    for face, inner, outer in tile.blocks(wave):
        conormal, jump = tensor @ face.normal, outer[0] - inner[0]
        penalty = tile.degree * (tile.degree + 1) / 2 * face.scale * (conormal @ face.normal)
        flux = np.tensordot(conormal, inner[1:] + outer[1:], 1) / 2 + penalty * jump
        adjoint = mean(np.tensordot(conormal, inner[1:], 1), face.weights, jump / 2)
        rate = rate + face.scale * (mean(inner[0], face.weights, flux) - adjoint)
    return rate


def longest_step(eigenvalues: Array) -> float:
    """Of the three-stage method of order 3, by bisection."""
    stable, unstable = 0.0, 3 / np.abs(eigenvalues).max()
    for _ in range(20):
        step = (stable + unstable) / 2
        z = step * eigenvalues
        holds = np.abs(1 + z + z**2 / 2 + z**3 / 6).max() <= 1 + 1e-7
        stable, unstable = (step, unstable) if holds else (stable, step)
    return stable


def courant(tile: Tile, waves: int, directions: int) -> float:
    scales = [face.scale for face in tile.faces if face.cell == 0]
    inverse_width = np.hypot(scales[0], scales[1]) if len(scales) == 4 else max(scales)
    angles = np.arange(directions if tile.dimension == 2 else 1) * np.pi / directions
    flows = [np.array([np.cos(angle), np.sin(angle)])[:tile.dimension] for angle in angles]
    spectrum = [np.linalg.eigvals(upwind(tile, flow, wave))
                for flow in flows for wave in tile.waves(waves)]
    return float(longest_step(np.concatenate(spectrum)) * inverse_width)


def radius(matrices: Iterator[Array]) -> float:
    return float(max(np.abs(np.linalg.eigvals(each)).max() for each in matrices))


def stiffness(tile: Tile, waves: int) -> float:
    inverse_inradius = sum(face.scale for face in tile.faces if face.cell == 0) / 2
    return radius(viscous(tile, wave) for wave in tile.waves(waves)) / inverse_inradius


def feng_lewis(degree: int) -> tuple[float, float]:
    """The spectral radii of the mean of the mixed second derivatives, and of the moment."""
    tile = Tile("segment", [[1]], degree)
    sides = [(-upwind(tile, np.ones(1), wave), upwind(tile, -np.ones(1), wave))
             for wave in tile.waves(32)]
    return (radius((left @ right + right @ left) / 2 for left, right in sides),
            radius((left - right) @ (left - right) for left, right in sides))


def read_table(name: str) -> list[list[float]]:
    body = re.findall(name + r"\[[^=]*=([^;]*);", CONSTANTS.read_text())[0]
    return [[float(each) for each in row.split(",")] for row in re.findall(r"\{([^{}]*)\}", body)]


def derive(degree: int, waves: int, directions: int) -> Iterator[tuple[str, float, float]]:
    """Each constant's name, its value here, and its value in the source."""
    for row, (shape, tiles) in enumerate(TILES.items()):
        cells = [Tile(shape, edges, degree) for edges in tiles]
        count = 32 if shape == "segment" else waves
        yield (f"COURANT, {shape}", min(courant(each, count, directions) for each in cells),
               read_table("UPWIND_COURANT")[row][degree])
        if degree > 0:
            yield (f"STIFFNESS, {shape}", max(stiffness(each, count) for each in cells),
                   read_table("VISCOUS_STIFFNESS")[row][degree])
    for name, value in zip(["PXX_RADIUS", "MOMENT_RADIUS"] * (degree <= 4), feng_lewis(degree)):
        yield name, value, read_table(name)[0][degree]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--degrees", type=int, nargs="+", default=range(7))
    parser.add_argument("--waves", type=int, default=2, help="steps of the phase from 0 to pi")
    parser.add_argument("--directions", type=int, default=12)
    options = parser.parse_args()
    agree = True
    for degree in options.degrees:
        for name, value, held in derive(degree, options.waves, options.directions):
            boldness = (held / value if "COURANT" in name else value / held) - 1
            agree &= -SAFER <= boldness <= BOLDER
            print(f"degree {degree}  {name:21} {value:9.4g}, in the source {held:6g} "
                  f"({held / value - 1:+.1%})", flush=True)
    sys.exit(0 if agree else 1)


if __name__ == "__main__":
    main()
