"""Exact solutions and published models. A tone varies as exp(i omega t)."""

import numpy as np
from scipy import integrate, special


def decibels(ratio):
    return 20 * np.log10(np.abs(ratio))


def miki_impedance(frequency, resistivity, thickness=None, sound_speed=343):
    """Miki (1990), with the coefficients of his paper."""
    x = np.asarray(frequency) / resistivity
    impedance = 1 + (0.070 - 0.107j) * x**-0.632
    number = 2 * np.pi * frequency / sound_speed * (1 + (0.109 - 0.160j) * x**-0.618)
    return impedance if thickness is None else -1j * impedance / np.tan(number * thickness)


def green(dimension, k, distance):
    """Returns the pressure over rho c of a source with the volume rate 1."""
    if dimension == 2:
        return k / 4 * special.hankel2(0, k * distance)
    return 1j * k * np.exp(-1j * k * distance) / (4 * np.pi * distance)


def convected_green(dimension, k, offsets, mach):
    """The same in a flow along x, by a difference of the potential."""
    beta = np.sqrt(1 - mach**2)

    def potential(shift):
        x = offsets[:, 0] + shift
        distance = np.sqrt(x**2 + beta**2 * np.sum(offsets[:, 1:]**2, axis=1))
        return (np.exp(1j * k * mach * x / beta**2) * green(dimension, k / beta**2, distance)
                / (1j * k) * (beta if dimension == 2 else beta**2))
    return 1j * k * potential(0) + mach * (potential(1e-5) - potential(-1e-5)) / 2e-5


def over_ground(k, impedance, distance, source_height, height):
    """Returns the field of a line source over a locally reacting plane, as a sum of plane waves."""
    def reflected(angle, slope):
        cosine = np.cos(angle)
        excess = -2 / (impedance * cosine + 1)
        return (excess * np.exp(-1j * k * cosine * (source_height + height))
                * np.cos(k * np.sin(angle) * distance) * slope)

    real = np.linspace(0, np.pi / 2, 20001)
    beyond = np.linspace(0, np.arcsinh(40 / (k * (source_height + height))), 40001)
    correction = (integrate.simpson(reflected(real, 1), x=real)
                  + integrate.simpson(reflected(np.pi / 2 + 1j * beyond, 1j), x=beyond))
    return (sum(green(2, k, np.hypot(distance, height + sign * source_height)) for sign in (-1, 1))
            + k / (2 * np.pi) * correction)


def pulse(dimension, alpha, distance, time):
    """Returns the pressure that starts at rest as exp(-alpha r^2)."""
    if dimension == 3:
        return sum((distance + sign * time) * np.exp(-alpha * (distance + sign * time)**2)
                   for sign in (-1, 1)) / (2 * distance)
    k = np.linspace(0, 12 * np.sqrt(alpha), 20001)
    weights = np.exp(-k**2 / (4 * alpha)) * special.j0(k * distance) * k / (2 * alpha)
    return np.array([integrate.simpson(weights * np.cos(k * t), x=k) for t in time])


def scattered_by_cylinder(k, radius, distance, angles):
    """Returns what a rigid cylinder scatters of the wave exp(-i k x)."""
    n = np.arange(40)[:, None]
    return -np.sum(np.where(n == 0, 1, 2) * (-1j)**n * special.jvp(n, k * radius)
                   / special.h2vp(n, k * radius) * special.hankel2(n, k * distance)
                   * np.cos(n * angles), axis=0)


def macdonald(k, source, receiver):
    """Returns the field of a line source beside a rigid half-plane, by Macdonald (1915).

    The edge is the origin, and the half-plane hangs down the y axis. This is the series of his
    solution in the modes of the wedge.
    """
    (near, a), (far, b) = sorted((np.hypot(x, y), np.arctan2(x, -y) % (2 * np.pi))
                                 for x, y in (source, receiver))
    order = np.arange(int(2 * k * near + 120)) / 2
    terms = special.jv(order, k * near) * special.hankel2(order, k * far)
    return k / 2 * np.nansum(np.where(order == 0, 0.5, 1) * terms * np.cos(order * a)
                             * np.cos(order * b))


def sommerfeld(k, angle, x, y):
    """Returns the wave that runs at this angle past the rigid half-plane y = 0, x < 0."""
    radius, bearing = np.hypot(x, y), (np.arctan2(y, x) + np.pi)
    origin = angle % (2 * np.pi)

    def part(difference):
        sine, cosine = special.fresnel(2 * np.sqrt(k * radius / np.pi) * np.cos(difference / 2))
        return (np.exp(1j * k * radius * np.cos(difference))
                * (1 + (1 + 1j) * (cosine - 1j * sine)) / 2)
    return part(bearing - origin) + part(bearing + origin)


def levine_schwinger(ka):
    """Returns the modulus of the reflection at the end of an unflanged pipe (1948)."""
    def integrand(angle):
        x = ka * np.sin(angle)
        return np.arctan2(special.j1(x), -special.y1(x)) / x
    return np.exp(-2 * ka / np.pi * integrate.quad(integrand, 0, np.pi / 2)[0])


def backwater(x, depth_at_end, discharge, slope, manning, gravity=9.81):
    """Returns the depths at the rising positions x of a wide channel that ends at the last."""
    def rise(_, h):
        return ((slope - manning**2 * discharge**2 / h**(10 / 3))
                / (1 - discharge**2 / (gravity * h**3)))
    return integrate.solve_ivp(rise, (x[-1], x[0]), [depth_at_end], t_eval=x[::-1], rtol=1e-10,
                               atol=1e-12).y[0][::-1]


def chamber_loss(k, length, radius, pipe_radius, admittance=0, n_points=160):
    """Returns the transmission loss of a round expansion chamber, by matching its modes.

    The modes across each section are those of a fine grid of rings. The chamber's outer wall has
    this admittance over 1 / (rho c), and its end plates are rigid.
    """
    step = radius / n_points

    def modes(count, wall):
        r = (np.arange(count) + 0.5) * step
        inner = np.arange(1, count) / step
        matrix = np.diag(np.r_[inner, 0] + np.r_[0, inner] + 0j)
        matrix -= np.diag(inner, 1) + np.diag(inner, -1)
        matrix[-1, -1] += count * 1j * k * wall / (1 + 0.5j * k * wall * step)
        squares, shapes = np.linalg.eig(matrix / r[:, None])
        return -1j * np.sqrt(squares - k**2 + 1e-12j), shapes

    def ratio_of_pressure_to_velocity(count, wall, factor):
        numbers, shapes = modes(count, wall)
        return shapes * (k / numbers * factor(numbers)) @ np.linalg.inv(shapes)

    n = round(pipe_radius / step)
    pipe = ratio_of_pressure_to_velocity(n, 0, lambda numbers: 1)
    velocities = []
    for power in (-1, 1):
        # These are the even and the odd part about the middle of the chamber.
        half = ratio_of_pressure_to_velocity(
            n_points, admittance, lambda numbers: np.tanh(0.5j * numbers * length)**power)
        velocity = np.linalg.solve(pipe + half[:n, :n], np.ones(n))
        velocities.append(np.average(velocity, weights=np.arange(n) + 0.5))
    return -decibels(velocities[0] - velocities[1])
