"""The published Roe and LDG schemes for phi_t = sqrt(1 + |grad phi|^2) on the periodic unit square.

They follow the formulas of docs/methods.md as plainly as possible, and share nothing with the
solver: monomials on each triangle, other quadrature rules, and SSP-RK3 with a fixed step.
"""
import meshio
import numpy as np

PENALTY = 0.25


def gauss(count):
    """On (0, 1)."""
    places, weights = np.polynomial.legendre.leggauss(count)
    return (places + 1) / 2, weights / 2


def hamiltonian(p, q):
    return -np.sqrt(1 + p * p + q * q)


class Space:
    """Arrays run over cells, then faces if any, then points, then modes or axes."""

    def __init__(self, mesh_path, degree):
        mesh = meshio.read(mesh_path, "gmsh")
        corners = mesh.points[mesh.get_cells_type("triangle"), :2]
        areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
        corners[areas < 0] = corners[areas < 0, ::-1]
        sides = np.roll(corners, -1, axis=1) - corners
        lengths = np.linalg.norm(sides, axis=2, keepdims=True)
        self.normals = (sides[..., ::-1] * [1, -1] / lengths)[:, :, None]
        self.heights = abs(areas)[:, None, None] / lengths

        middles = np.round((corners + sides / 2) * 1e7).astype(int).reshape(-1, 2) % 10**7
        pairs = np.lexsort(middles.T).reshape(-1, 2)
        self.opposite = np.empty(pairs.size, int)
        self.opposite[pairs] = pairs[:, ::-1]

        def monomials(points):
            """Their values and gradients, about each cell's centre."""
            x, y = ((points - corners.mean(axis=1, keepdims=True)) / self.heights.min()).T
            powers = [(a, b) for a in range(degree + 1) for b in range(degree + 1 - a)]
            table = np.array([[x**a * y**b, a * x**max(a - 1, 0) * y**b,
                               b * x**a * y**max(b - 1, 0)] for a, b in powers]).T
            return table[..., 0, :], table[..., 1:, :] / self.heights.min()

        line, weights = gauss(degree + 2)
        r, s = np.repeat(line, len(line)), np.outer(1 - line, line).ravel()
        means = 2 * np.outer(weights * (1 - line), weights).ravel()
        self.points = np.stack([1 - r - s, r, s], axis=1) @ corners
        self.values, self.gradients = monomials(self.points)
        tests = self.values.transpose(0, 2, 1) * means
        inverse_mass = np.linalg.inv(tests @ self.values)
        self.projector = inverse_mass @ tests

        line, weights = gauss(degree + 1)
        on_faces = corners[:, :, None] + line[:, None] * sides[:, :, None]
        self.traces, self.trace_gradients = monomials(on_faces.reshape(len(corners), -1, 2))
        scales = (weights / self.heights).reshape(len(corners), 1, -1)
        self.lifter = inverse_mass @ (self.traces.transpose(0, 2, 1) * scales)

    def project(self, values):
        return np.einsum("cmq,cq->cm", self.projector, values)

    def lift(self, flux):
        return np.einsum("cmq,cq->cm", self.lifter, flux.reshape(len(flux), -1))

    def both_sides(self, table, phi):
        """Inside and outside each face."""
        inner = np.einsum("cq...m,cm->cq...", table, phi)
        by_face = inner.reshape(self.opposite.size, -1, *inner.shape[2:])
        shape = (len(phi), 3, *by_face.shape[1:])
        return by_face.reshape(shape), by_face[self.opposite, ::-1].reshape(shape)


def inside(table, phi):
    return np.einsum("cq...m,cm->...cq", table, phi)


def roe(space, phi):
    inner, outer = space.both_sides(space.traces, phi)
    gradients = space.both_sides(space.trace_gradients, phi)
    along = np.cross(space.normals, (gradients[0] + gradients[1]) / 2)
    slopes = [(gradient * space.normals).sum(axis=-1) for gradient in gradients]
    h_inner, h_outer = (hamiltonian(along, slope) for slope in slopes)
    speed = (slopes[0] + slopes[1]) / (h_inner + h_outer)  # [H] / [phi_n], without cancellation
    fix = np.maximum(speed - slopes[0] / h_inner, slopes[1] / h_outer - speed) - abs(speed)
    flux = (PENALTY * space.heights * fix.clip(0) * (slopes[1] - slopes[0])
            - np.minimum(speed, 0) * (outer - inner))
    return space.lift(flux) - space.project(hamiltonian(*inside(space.gradients, phi)))


def ldg(space, phi):
    inner, outer = space.both_sides(space.traces, phi)
    p, q = (np.array([slope + inside(space.values, space.lift((outer - inner) * part))
                      for part in (np.minimum(normal, 0), np.maximum(normal, 0))])
            for slope, normal in zip(inside(space.gradients, phi),
                                     np.moveaxis(space.normals, -1, 0)))
    alpha, beta = (abs(slope / hamiltonian(p, q)).max(axis=(0, 2))[:, None] for slope in (p, q))
    return space.project(alpha * (p[1] - p[0]) / 2 + beta * (q[1] - q[0]) / 2
                         - hamiltonian(p.mean(axis=0), q.mean(axis=0)))


def solve(scheme, mesh_path, degree, initial, end_time):
    """Returns points, several in each cell, and phi there."""
    space, rate = Space(mesh_path, degree), {"roe": roe, "ldg": ldg}[scheme]
    phi = space.project(initial(*np.moveaxis(space.points, -1, 0)))
    steps = int(np.ceil(end_time * (2 * degree + 1) / space.heights.min()))
    for _ in range(steps):
        stage = phi
        for keep in (0, 3 / 4, 1 / 3):
            stage = keep * phi + (1 - keep) * (stage + end_time / steps * rate(space, stage))
        phi = stage
    return space.points.reshape(-1, 2), inside(space.values, phi).ravel()
