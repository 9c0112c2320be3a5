"""The compressible solver against step-67, and against the finite elements on the aeolian tone."""

import program
import step_67
from headline import row
from program import CLOSED, best, run, square

GAS = ["Equations=compressible", "Medium/Mean flow=0.2, 0",
       "Initial state/Pressure=1e-3*sin(3*x + 2*y)"]


def main() -> None:
    print("\n| measure | result | from |\n|---|---|---|")
    yardstick = step_67.rate(program.BUILD / "step-67")
    for title, keys in [("2D Euler", GAS), ("2D Navier-Stokes", [*GAS, "Medium/Viscosity=1e-5"])]:
        rate = best(keys + square(32, 1) + CLOSED).rate
        row(f"{title}, degree 5, over step-67",
            f"{rate / yardstick:.1f} times" if yardstick else "skipped",
            f"{rate / 1e6:.0f} M" + (f" against {yardstick / 1e6:.1f} M" if yardstick else ""))
    gas, elements = (run([], 2, case).seconds
                     for case in ("aeolian-tone-compressible.prm", "aeolian-tone.prm"))
    row("the aeolian tone on two ranks: compressible over low mach", f"{gas / elements:.2f}",
        f"{gas:.0f} s against {elements:.0f} s")
