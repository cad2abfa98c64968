"""The Hopf-Lax formula, for an H of the gradient alone that is convex or concave."""
import numpy as np


def hopf_lax(hamiltonian, velocity, initial, steepest, x, y, t, concave=False, side=41):
    """The viscosity solution at the points (x, y), where |grad initial| <= steepest.

    It is the best, over slopes (p, q), of what the characteristic with that slope brings. A coarse
    search, of `side` slopes each way, finds several starts, since two branches compete near a kink,
    and each is zoomed in on.
    """
    sign = -1 if concave else 1

    def cost(p, q):
        u, v = velocity(p, q)
        action = p * u + q * v - hamiltonian(p, q)
        return sign * (initial(x[:, None] - t * u, y[:, None] - t * v) + t * action)

    def grid(count):
        line = np.linspace(-1, 1, count)
        return [axis.reshape(1, -1) for axis in np.meshgrid(line, line)]

    rows = np.arange(len(x))
    coarse_p, coarse_q = (steepest * axis for axis in grid(side))
    costs = cost(coarse_p, coarse_q).reshape(-1, side, side)
    walled = np.pad(costs, ((0, 0), (1, 1), (1, 1)), constant_values=np.inf)
    around = [walled[:, i:i + side, j:j + side] for i in range(3) for j in range(3)]
    minima = np.where(costs <= np.minimum.reduce(around), costs, np.inf).reshape(len(x), -1)
    near_p, near_q = grid(5)
    best = np.full(len(x), np.inf)
    for start in np.argsort(minima, axis=1)[:, :4].T:
        p, q, reach = coarse_p[0, start], coarse_q[0, start], 4 * steepest / side
        for _ in range(26):
            trials = cost(p[:, None] + reach * near_p, q[:, None] + reach * near_q)
            choice = trials.argmin(axis=1)
            p, q, reach = p + reach * near_p[0, choice], q + reach * near_q[0, choice], reach * 0.6
        best = np.minimum(best, trials[rows, choice])
    return sign * best


def best_along_line(cost, low, high):
    """The least of cost(s) for s between the arrays low and high; cost takes one row per entry."""
    rows, fractions = np.arange(len(low)), np.linspace(0, 1, 801)
    for _ in range(4):
        places = low[:, None] + (high - low)[:, None] * fractions
        costs = cost(places)
        choice = costs.argmin(axis=1)
        low = places[rows, np.maximum(choice - 1, 0)]
        high = places[rows, np.minimum(choice + 1, len(fractions) - 1)]
    return costs[rows, choice]
