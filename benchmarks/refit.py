"""Fits the constants of include/anechoic/design/fitted_constants.h to `compare` again.

Each case is one in which a single term rules the prediction. The ratio of the measured echo to the
predicted one then gives that term's constant.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import program
from campaign import measured_and_true

HEADER = program.BUILD.parent / "include/anechoic/design/fitted_constants.h"
OPEN = "Boundaries/open/"
COMMON = ["Output/Field interval=never", "Output/Echo meter=false", "End time=6",
          "Output/Probe interval=0.1"]
PULSE = ["Initial state/Pressure=2^(-16*(x^2 + y^2))"]
WATER = ["Equations=shallow water", "Medium/Gravity=1", OPEN + "Layer=pml", OPEN + "Cells=4",
         OPEN + "Strength=6", "Comparison/Extension=2"]
WALLS = ["Boundaries/walls/Faces=ymin, ymax", "Boundaries/walls/Condition=wall"]
THIN = [OPEN + "Cells=2", OPEN + "Strength=8"]


def at_outflow(mach: float) -> list[str]:
    """The other sides get layers that are far better."""
    return [f"Medium/Mean flow={mach}, 0", OPEN + "Cells=8, 2, 8, 8", OPEN + "Strength=8, 5, 8, 8"]


def of_amplitude(value: float, ratio: float) -> float:
    return value * ratio


def of_energy(value: float, ratio: float) -> float:
    return value * ratio**2


def of_exponent(value: float, ratio: float) -> float:
    """The energy is proportional to (1 / 3) to this power at Mach 0.5."""
    return value - 2 * math.log(ratio) / math.log(3)


@dataclass
class Fit:
    constant: str
    keys: list[str]
    update: Callable[[float, float], float]


FITS = [
    Fit("outflow_exponent", [*PULSE, *at_outflow(0.5)], of_exponent),
    Fit("clinging_share", [*PULSE, *at_outflow(0.8)], of_energy),
    Fit("near_field_of_pulse", ["Initial state/Pressure=2^(-36*(x^2 + y^2))", "Mesh/Cells=16, 16",
                                *THIN], of_energy),
    Fit("near_field_of_source", ["Source/Pressure rate=2^(-36*(x^2 + y^2))*sin(0.2*t)", *THIN,
                                 OPEN + "Frequency shift=0.005", "End time=30"], of_energy),
    Fit("echo_of_spreading_wave", [*WATER, "Initial state/Elevation=0.1*2^(-16*(x^2 + y^2))"],
        of_amplitude),
    Fit("echo_of_plane_wave", [*WATER, *WALLS, "Initial state/Elevation=0.05*2^(-16*x^2)"],
        of_amplitude),
    Fit("echo_of_unmatched_corners", [*PULSE, "Medium/Mean flow=0.5, 0.3",
                                      OPEN + "PML form=transported", OPEN + "Cells=6",
                                      OPEN + "Strength=3"], of_amplitude),
]


def main() -> None:
    values = {name: float(value)
              for name, value in re.findall(r"double (\w+) = (\S+);", HEADER.read_text())}
    if set(values) != {fit.constant for fit in FITS}:
        raise SystemExit(f"{HEADER} and this script list different constants.")
    print("| constant | now | predicted | measured | refitted |\n|---|---|---|---|---|")
    for fit in FITS:
        run, truth = measured_and_true(COMMON + fit.keys, [])
        predicted, value = run.summary["echo"]["predicted"], values[fit.constant]
        print(f"| {fit.constant} | {value:g} | {predicted:.1e} | {truth:.1e} | "
              f"{fit.update(value, truth / predicted):.2g} |", flush=True)


if __name__ == "__main__":
    main()
