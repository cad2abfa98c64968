"""The standard problems, each with its viscosity solution."""
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np
from numpy import cos, pi, sin

from .hopf_lax import best_along_line, hopf_lax
from .monotone import along_lines, on_torus

DIAGONALS = 64


@dataclass(frozen=True)
class Problem:
    hamiltonian: str
    initial: str
    end_time: float
    side: tuple  # the domain is this interval squared, or the disk inside that square
    solution: Callable  # of x, y, t
    domain: str = "torus"  # or "square" or "disk"

    def case(self):
        return {"hamiltonian": self.hamiltonian, "initial": self.initial, "end_time": self.end_time}

    def points(self, count=4096):
        """Evenly spread points, each on one of a few diagonals of the torus."""
        index = np.arange(count)
        x = (index + 0.5) / count
        y = (x + (index * 39 % DIAGONALS + 0.5) / DIAGONALS) % 1
        low, high = self.side
        x, y = low + (high - low) * x, low + (high - low) * y
        inside = np.hypot(x, y) < 0.9 * high if self.domain == "disk" else index >= 0
        return x[inside], y[inside]


def surface(x, y, t):
    def root(p, q):
        return np.sqrt(1 + p * p + q * q)

    return hopf_lax(lambda p, q: -root(p, q), lambda p, q: (-p / root(p, q), -q / root(p, q)),
                    lambda a, b: 1 - (cos(2 * pi * a) - 1) * (cos(2 * pi * b) - 1) / 4,
                    3.2, x, y, t, concave=True)


def surface_before_kink(x, y, t):
    """By characteristics, which is far cheaper."""
    foot_x, foot_y = x, y
    for _ in range(80):
        wave_x, wave_y = cos(2 * pi * foot_x) - 1, cos(2 * pi * foot_y) - 1
        p, q = pi / 2 * sin(2 * pi * foot_x) * wave_y, pi / 2 * sin(2 * pi * foot_y) * wave_x
        root = np.sqrt(1 + p * p + q * q)
        foot_x, foot_y = x + t * p / root, y + t * q / root
    return 1 - wave_x * wave_y / 4 + t / root


def disk(x, y, t):
    r = np.hypot(x, y)

    def cost(s):
        return -sin(pi * s * s / 2) - np.sqrt(np.maximum(t * t - (s - r[:, None]) ** 2, 0))

    return -best_along_line(cost, r, np.minimum(r + t, 1))


def burgers(x, y, t):
    z = (x + y) / 2
    return best_along_line(lambda v: -cos(pi * (z[:, None] - t * v)) + t * (v * v / 2 - v),
                           0 * z + 1 - pi, 0 * z + 1 + pi)


def cosine_before_kink(x, y, t):
    foot = z = (x + y) / 2
    for _ in range(200):
        p = pi * sin(pi * foot)
        foot = z - t * sin(p + 1)
    return -cos(pi * foot) + t * (p * sin(p + 1) + cos(p + 1))


def cosine(x, y, t):
    z = (x + y) / 2
    return along_lines(lambda p: -cos(p + 1), 1, lambda s: -cos(pi * s), 2, 0 * z, z, t, 8000)


def circle(x, y, t):
    return np.maximum(np.hypot(x, y) - t, 0) - 0.3


def two_circles(x, y, t):
    return np.maximum(np.hypot(abs(x) - 0.4, y) - t, 0) - 0.2


def shrinking(x, y, t):
    """The farthest point from the centre that lies within t and within the square."""
    def cost(angle):
        return -np.hypot(np.minimum(abs(x)[:, None] + t * cos(angle), 1),
                         np.minimum(abs(y)[:, None] + t * sin(angle), 1))

    return -best_along_line(cost, 0 * x, 0 * x + pi / 2) - 1.2


def riemann(x, y, t):
    """H sees only the derivative along the diagonals, so each diagonal is a problem of its own."""
    def size(a):
        return abs((a + 1) % 2 - 1)

    offsets = 2 * (np.arange(DIAGONALS)[:, None] + 0.5) / DIAGONALS
    line = np.round((y - x) % 2 * DIAGONALS / 2 - 0.5)
    return along_lines(sin, 1, lambda s: pi * (size(s + offsets) - size(s)), 2, line, x, t, 1280)


def product(x, y, t):
    def rate(backward, forward):
        p, q = ((a + b) / 2 for a, b in zip(backward, forward))
        size_p, size_q = (np.maximum(abs(a), abs(b)) for a, b in zip(backward, forward))
        damping = size_q * (forward[0] - backward[0]) + size_p * (forward[1] - backward[1])
        return damping / 2 - p * q

    return on_torus(lambda a, b: rate, 2.2, lambda a, b: sin(a) + cos(b), 2 * pi, x, y, t, 320)


def control(x, y, t):
    def make_rate(a, b):
        along_x, along_y, source = sin(b), sin(a), sin(b) ** 2 / 2 - cos(a) + 1

        def rate(backward, forward):
            in_x = along_x * np.where(along_x > 0, backward[0], forward[0])
            in_y = np.maximum((along_y + 1) * backward[1], (along_y - 1) * forward[1]).clip(0)
            return source - in_x - in_y

        return rate

    return on_torus(make_rate, 3.2, lambda a, b: 0 * a, 2 * pi, x, y, t, 320)


SURFACE = "-sqrt(1 + px^2 + py^2)"
FRONT = "sqrt(px^2 + py^2)"
WAVE = "-cos(pi*(x + y)/2)"

KINKED = {
    "surface": Problem(SURFACE, "1 - (cos(2*pi*x) - 1)*(cos(2*pi*y) - 1)/4", 0.6, (0, 1), surface),
    "disk": Problem(SURFACE, "sin(pi*(x^2 + y^2)/2)", 0.6, (-1, 1), disk, "disk"),
    "burgers": Problem("(px + py + 1)^2/2", WAVE, 1.5 / pi**2, (-2, 2), burgers),
    "cosine": Problem("-cos(px + py + 1)", WAVE, 1.5 / pi**2, (-2, 2), cosine),
    "circle": Problem(FRONT, "hypot(x, y) - 0.3", 0.5, (-1, 1), circle, "square"),
    "two-circles": Problem(FRONT, "hypot(abs(x) - 0.4, y) - 0.2", 0.4, (-1, 1), two_circles,
                           "square"),
    "shrinking": Problem("-" + FRONT, "hypot(x, y) - 1.2", 0.5, (-1, 1), shrinking, "square"),
    "riemann": Problem("sin(px + py)", "pi*(abs(y) - abs(x))", 0.5, (-1, 1), riemann),
    "product": Problem("px*py", "sin(x) + cos(y)", 1.5, (-pi, pi), product),
    "control": Problem("sin(y)*px + (sin(x) + sign(py))*py - sin(y)^2/2 + cos(x) - 1", "0", 1,
                       (-pi, pi), control),
}

SMOOTH = {
    "surface": replace(KINKED["surface"], end_time=0.025, solution=surface_before_kink),
    "burgers": replace(KINKED["burgers"], end_time=0.5 / pi**2),
    "early burgers": replace(KINKED["burgers"], end_time=0.1 / pi**2),
    "cosine": replace(KINKED["cosine"], end_time=0.5 / pi**2, solution=cosine_before_kink),
}
