"""The time to a given error, beside the finite-difference code Meep.

The 2D Maxwell equations for Ez are those of sound for the pressure, so both programs can run
prm/pulse.prm. The error is the largest difference from the exact pulse at nine points, 60 times.
"""

import importlib.util
import math
import time
import warnings

import program

DECAY = 16 * math.log(2)
END_TIME = 6
N_RECORDS = 60
POINTS = [(x, y) for x in (0, 0.5, 0.875) for y in (0, 0.5, 0.875)]
RESOLUTION = 256


def is_installed() -> bool:
    return all(importlib.util.find_spec(name) for name in ("meep", "scipy"))


def error_of(pressures: list[float], now: float) -> float:
    """Against the Hankel transform of the Gaussian, each wave number swinging by itself."""
    from scipy.integrate import fixed_quad
    from scipy.special import j0
    from numpy import cos, exp

    def exact(radius: float) -> float:
        integral, _ = fixed_quad(
            lambda k: k * exp(-k * k / (4 * DECAY)) * cos(k * now) * j0(k * radius), 0, 40, n=400)
        return float(integral) / (2 * DECAY)
    return max(abs(value - exact(math.hypot(*x))) for value, x in zip(pressures, POINTS))


def run_meep() -> tuple[float, float]:
    """Its error, and its seconds of stepping."""
    # Meep flushes denormal numbers, and NumPy remarks on that.
    warnings.filterwarnings("ignore", "The value of the smallest subnormal")
    import meep
    meep.verbosity(0)
    grid = meep.Simulation(meep.Vector3(3, 3), RESOLUTION, boundary_layers=[meep.PML(0.5)],
                           Courant=0.7)
    grid.init_sim()
    grid.fields.require_component(meep.Ez)
    grid.initialize_field(meep.Dz, lambda x: math.exp(-DECAY * x.dot(x)))
    step = grid.fields.dt
    errors, seconds = [], 0.
    for record in range(1, N_RECORDS + 1):
        seconds -= time.perf_counter()
        while grid.fields.t * step < record * END_TIME / N_RECORDS:
            grid.fields.step()
        seconds += time.perf_counter()
        # Its staggered velocity is at rest at minus half a step.
        errors.append(error_of([grid.get_field_point(meep.Ez, meep.Vector3(*x)).real
                                for x in POINTS], (grid.fields.t + 0.5) * step))
    return max(errors), seconds


def run_to_error(error: float) -> tuple[float, float]:
    """The same for Anechoic, on the first of ever finer meshes that is as accurate."""
    probes = ["Output/Probes=" + "; ".join(f"{x}, {y}" for x, y in POINTS),
              f"Output/Probe interval={END_TIME / N_RECORDS}",
              f"Boundaries/far field/Target reflection={error}"]
    for cells in range(8, 33, 2):
        result = program.best([*probes, f"Mesh/Cells={cells}, {cells}"], case="pulse.prm")
        own = max(error_of(row[1::3], row[0]) for row in result.probes)
        if own <= error:
            return own, result.seconds
    raise RuntimeError(f"No mesh reaches Meep's error of {error:.1e}.")
