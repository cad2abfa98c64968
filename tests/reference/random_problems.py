"""Seeded random problems on the unit torus, each run to ten times its first kink."""
import numpy as np

from .hopf_lax import hopf_lax
from .meshes import KINDS
from .problems import SURFACE, Problem

FAMILIES = ("convex", "concave", "nonconvex")
FORMULA_NAMES = {"sin": np.sin, "cos": np.cos, "sqrt": np.sqrt, "pi": np.pi}
WAVES = 4


def function_of(formula, *names):
    """The same formula that the solver gets, for numpy."""
    code = compile(formula.replace("^", "**"), "formula", "eval")
    return lambda *values: eval(code, FORMULA_NAMES, dict(zip(names, values)))


def gradient_of(function):
    """By a complex step, which is exact to round-off."""
    tiny = 1e-30
    return lambda a, b: (function(a + tiny * 1j, b).imag / tiny,
                         function(a, b + tiny * 1j).imag / tiny)


def random_hamiltonian(rng, family):
    a, b = rng.uniform(0.5, 1.5, 2).round(3)
    c, u, v = rng.uniform(0.1, 0.45, 3).round(3)
    if family == "nonconvex":
        return rng.choice([f"-cos({a}*px + {b}*py + {u})", f"{a}*px*py + {u}*px",
                           f"sin({a}*px) + cos({b}*py + {v})"])
    form = f"{a}*px^2 + {b}*py^2 + {c}*px*py"
    bowl = rng.choice([f"({form})/2", f"sqrt(1 + {form})"])
    return f"{'-' if family == 'concave' else ''}{bowl} + {u}*px - {v}*py"


def random_data(rng):
    terms = []
    for _ in range(WAVES):
        along_x, along_y = rng.integers(0, 3), rng.choice([-2, -1, 1, 2])
        if rng.random() < 0.5:
            along_x, along_y = along_y, along_x
        height = rng.uniform(0.3, 1) / (2 * np.pi * np.hypot(along_x, along_y))
        phase = rng.uniform(0, 6)
        terms.append(f"{height:.4f}*sin(2*pi*({along_x}*x + {along_y}*y) + {phase:.3f})")
    return " + ".join(terms)


def first_kink(velocity, slope):
    """Characteristics cross at -1 over the lowest real eigenvalue of the velocity's gradient."""
    line = np.arange(128) / 128
    field = velocity(*slope(*np.meshgrid(line, line, indexing="ij")))
    rows = [[(np.roll(part, -1, axis) - np.roll(part, 1, axis)) * len(line) / 2 for axis in (0, 1)]
            for part in field]
    values = np.linalg.eigvals(np.moveaxis(np.array(rows), (0, 1), (-2, -1)))
    return -1 / np.where(values.imag == 0, values.real, 0).min()


def random_problem(seed):
    """A problem, whose solution is None for a nonconvex H, and the settings to solve it with."""
    rng = np.random.default_rng(seed)
    family = FAMILIES[seed % len(FAMILIES)]
    formula, data = str(random_hamiltonian(rng, family)), random_data(rng)
    hamiltonian, initial = function_of(formula, "px", "py"), function_of(data, "x", "y")
    velocity = gradient_of(hamiltonian)

    def solution(x, y, t):
        return hopf_lax(hamiltonian, velocity, initial, WAVES, x, y, t, family == "concave")

    end_time = float(10 * first_kink(velocity, gradient_of(initial)))
    problem = Problem(formula, data, end_time, (0, 1), None if family == "nonconvex" else solution)
    return problem, {"scheme": str(rng.choice(["roe", "ldg"])), "degree": int(rng.integers(1, 7)),
                     "kind": str(rng.choice(KINDS)),
                     "centre": tuple(float(place) for place in rng.uniform(0.4, 0.6, 2).round(2))}


def random_surface(seed):
    """The propagating surface from random waves, long after they have formed kinks."""
    data = random_data(np.random.default_rng(seed))

    def root(p, q):
        return np.sqrt(1 + p * p + q * q)

    def solution(x, y, t):
        return hopf_lax(lambda p, q: -root(p, q), lambda p, q: (-p / root(p, q), -q / root(p, q)),
                        function_of(data, "x", "y"), WAVES, x, y, t, concave=True, side=101)

    return Problem(SURFACE, data, 0.3, (0, 1), solution)
