"""A monotone finite-difference scheme on periodic grids. It converges to the viscosity solution."""
import numpy as np
from scipy.ndimage import map_coordinates


def march(rate, phi, spacing, axes, top_speed, t):
    """Forward Euler. rate gets the backward and forward differences along each of the axes."""
    steps = int(np.ceil(t * top_speed / spacing))
    for _ in range(steps):
        backward = [(phi - np.roll(phi, 1, axis)) / spacing for axis in axes]
        forward = [np.roll(slope, -1, axis) for slope, axis in zip(backward, axes)]
        phi = phi + t / steps * rate(backward, forward)
    return phi


def extrapolated(solve, cells):
    """Removes the first-order error between two grids."""
    return 2 * solve(2 * cells) - solve(cells)


def along_lines(hamiltonian, top_speed, initial, period, line, s, t, cells):
    """Solves phi_t + H(phi_s) = 0 on the lines that initial(s) gives as rows, by Lax-Friedrichs.

    Returns the values on the rows `line` at the places `s`.
    """
    def rate(backward, forward):
        (behind,), (ahead,) = backward, forward
        return top_speed * (ahead - behind) / 2 - hamiltonian((ahead + behind) / 2)

    def solve(count):
        spacing = period / count
        start = np.atleast_2d(initial(spacing * np.arange(count)))
        phi = march(rate, start, spacing, [1], 1.1 * top_speed, t)
        return map_coordinates(phi, [line, s / spacing], order=1, mode="grid-wrap")

    return extrapolated(solve, cells)


def on_torus(make_rate, top_speed, initial, period, x, y, t, cells):
    """make_rate(X, Y) gives a monotone rate on that grid; top_speed bounds |H_p| + |H_q|."""
    def solve(count):
        spacing = period / count
        grid = np.meshgrid(*[spacing * np.arange(count)] * 2, indexing="ij")
        phi = march(make_rate(*grid), initial(*grid), spacing, [0, 1], top_speed, t)
        return map_coordinates(phi, [x / spacing, y / spacing], order=1, mode="grid-wrap")

    return extrapolated(solve, cells)
