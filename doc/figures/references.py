"""Independent solvers for the cases of the gallery, which share no code with the program."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import integrate, interpolate, sparse
from scipy.sparse.linalg import splu

Field = Callable[[Any, Any], Any]


class Helmholtz:
    """Finite volumes of second order on square cells, with a PML beyond the given limits.

    The admittance is that of the walls times rho c, at the centres of their faces.
    """

    def __init__(self, k: float, step: float, limits: tuple[float, float, float, float],
                 is_fluid: Field, admittance: Field, is_cut: Field = lambda x, y: x != x) -> None:
        padding = 25
        self.step = step
        self.axes = [low + step * (np.arange(-padding, round((high - low) / step) + padding) + 0.5)
                     for low, high in (limits[:2], limits[2:])]
        self.x, self.y = np.meshgrid(*self.axes, indexing="ij")
        self.fluid = is_fluid(self.x, self.y)

        def stretch(position: Any, axis: int) -> Any:
            depth = np.maximum(limits[2 * axis] - position, position - limits[2 * axis + 1])
            return 1 - 30j * np.maximum(depth, 0)**2 / (k * (padding * step)**3)

        index = np.arange(self.x.size).reshape(self.x.shape)
        diagonal = np.where(self.fluid, (k * step)**2 * stretch(self.x, 0) * stretch(self.y, 1), 1)
        self.matrix = sparse.csr_matrix((index.size, index.size), dtype=complex)
        for axis in (0, 1):
            for sign in (-1, 1):
                face = [self.x, self.y]
                face[axis] = face[axis] + sign * step / 2
                area = stretch(face[1 - axis], 1 - axis) * self.fluid
                is_open = np.roll(self.fluid, -sign, axis) & ~is_cut(*face)
                link = area * is_open / stretch(face[axis], axis)
                loss = 1j * k * step * admittance(*face)
                diagonal = diagonal - link - area * ~is_open * loss / (1 + loss / 2)
                self.matrix += sparse.csr_matrix(
                    (link.ravel(), (index.ravel(), np.roll(index, -sign, axis).ravel())),
                    shape=self.matrix.shape)
        self.matrix += sparse.diags(diagonal.ravel())
        self.factors = splu(self.matrix.tocsc())

    def solve(self, load: Any) -> Any:
        return self.factors.solve(load.ravel().astype(complex)).reshape(self.x.shape)

    def at(self, field: Any, points: Any) -> Any:
        return interpolate.RegularGridInterpolator(self.axes, field)(points)

    def delta(self, x: float, y: float) -> Any:
        return (np.maximum(1 - np.abs(self.x - x) / self.step, 0)
                * np.maximum(1 - np.abs(self.y - y) / self.step, 0))


def room(k: float, sizes: Any, admittances: Any, source: Any, listeners: Any) -> Any:
    """Returns the pressure over rho c for the volume rate 1, by the modes along each axis."""
    squares, products = [], []
    for axis, (size, ends) in enumerate(zip(sizes, admittances)):
        # These are the cosines of the rigid room, which the walls couple.
        n = np.arange(70)

        def shapes(x: Any) -> Any:
            return np.cos(np.pi / size * np.outer(x, n)) * np.sqrt(np.where(n == 0, 1, 2) / size)
        walls = shapes([0, size])
        values, modes = np.linalg.eig(np.diag((np.pi * n / size)**2)
                                      + 1j * k * walls.T @ np.diag(ends) @ walls)
        squares.append(values)
        products.append(shapes(listeners[:, axis]) @ modes
                        * np.linalg.solve(modes, shapes([source[axis]])[0]))
    gains = 1j * k / (squares[0][:, None, None] + squares[1][:, None] + squares[2] - k**2)
    return np.einsum("pi,pj,pk,ijk->p", *products, gains, optimize=True)


def tidal_river(times: Any, places: Any, length: float, depth: Callable[[Any], Any],
                manning: float, discharge: float, tide: Callable[[float], float]) -> Any:
    """Returns the elevations by Saint-Venant's equations on a staggered grid."""
    x = np.linspace(0, length, 241)
    step = x[1]

    def rates(time: float, state: Any) -> Any:
        eta, u = np.r_[state[:len(x) - 1], tide(time)], state[len(x) - 1:]
        total = depth(x) + eta
        h = (total[1:] + total[:-1]) / 2
        rise = -np.diff(np.r_[discharge, h * u]) / step
        rise[0] *= 2
        return np.r_[rise, -9.81 * (np.diff(eta) / step + manning**2 * u * np.abs(u) / h**(4 / 3))
                     - u * np.gradient(u, step)]
    states = integrate.solve_ivp(rates, (0, times[-1]), np.zeros(2 * len(x) - 2), t_eval=times,
                                 rtol=1e-6, atol=1e-8).y
    return np.array([np.interp(places, x, np.r_[state[:len(x) - 1], tide(time)])
                     for time, state in zip(times, states.T)])
