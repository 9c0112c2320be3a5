"""The figures that the project is held to, each a ratio within this run."""

import subprocess

import meep_peer
import program
import scaling
import step_67
from program import CLOSED, DISC, USUAL_PML, WAVY, best, best_rates, square


def row(measure: str, result: str, detail: str) -> None:
    print(f"| {measure} | {result} | {detail} |", flush=True)


def kernels() -> None:
    yardstick = step_67.rate(program.BUILD / "step-67")
    water = ["Equations=shallow water", "Medium/Gravity=1",
             "Medium/Depth=1 - 0.3*exp(-9*(x^2 + y^2))",
             "Initial state/Elevation=0.05*sin(3*x + 2*y)"]
    for title, keys in [
        ("2D acoustics, degree 5, in cache", WAVY + square(37, 8)),
        ("the same at Mach 0.5", [*WAVY, *square(37, 6), "Medium/Mean flow=0.5, 0"]),
        ("3D acoustics, degree 4",
         [*WAVY, "Dimension=3", "Discretization/Degree=4", "End time=20"]),
        ("2D curved cells", [*WAVY, *DISC, "End time=5"]),
        ("2D shallow water", water + square(37, 2)),
    ]:
        rate = best(keys + CLOSED).rate
        row(f"{title}, over step-67", f"{rate / yardstick:.0f} times" if yardstick else "skipped",
            f"{rate / 1e6:.0f} M" + (f" against {yardstick / 1e6:.1f} M" if yardstick else ""))


def out_of_cache() -> None:
    large = best(WAVY + CLOSED + square(528, 0.004))
    stream = max(float(subprocess.check_output([program.BUILD / "benchmarks/stream",
                                                str(large.dofs)])) for _ in range(3))
    row("30 million DoFs, over streaming the same vectors", f"{100 * large.rate / stream:.0f} %",
        f"{large.rate / 1e6:.0f} M against {stream / 1e6:.0f} M")


def time_to_error() -> None:
    title = "stepping time to Meep's error on the pulse"
    if not meep_peer.is_installed():
        return row(title, "skipped", "Meep (Debian: python3-meep) is not installed")
    error, seconds = meep_peer.run_meep()
    own_error, own_seconds = meep_peer.run_to_error(error)
    row(title, f"{seconds / own_seconds:.0f} times less",
        f"{own_error:.1e} in {own_seconds:.3f} s against {error:.1e} in {seconds:.1f} s")


def pml_cell() -> None:
    layer = [f"Boundaries/open/{key}" for key in
             ("Placement=inside", "Width=0.25", "Strength=4.5", "Target reflection=0.99")]
    share = 1 - 0.75**2
    for title, flow in (("at rest", 0), ("at Mach 0.5", 0.5)):
        keys = [*WAVY, *square(32, 5), f"Medium/Mean flow={flow}, 0"]
        plain, mixed = best_rates((keys + CLOSED, 1), (keys + layer, 1))
        row(f"a PML cell over an interior cell, {title}", f"{1 + (plain / mixed - 1) / share:.2f}",
            f"{mixed / 1e6:.0f} M with {100 * share:.0f} % PML against {plain / 1e6:.0f} M")


def two_ranks() -> None:
    keys = WAVY + USUAL_PML + square(96, 0.6)
    one, two = best_rates((keys, 1), (keys, 2))
    row("two ranks over one", f"{two / one:.2f} times",
        f"{two / 1e6:.0f} M against {one / 1e6:.0f} M")


def overhead() -> None:
    pulse = ["Initial state/Pressure=2^(-16*(x^2 + y^2))", "Output/Probes=0, 0; 0.875, 0.875"]
    pace = program.run(pulse + square(96, 0.3)).seconds / 0.3
    defaults = ["Output/Probe interval=auto", "Output/Field interval=auto"]
    result = program.run(pulse + defaults + square(96, 60 / pace))
    total = result.summary["seconds"]["total"]
    row("set-up and default output, of a one-minute run",
        f"{100 * (1 - result.seconds / total):.1f} %",
        f"{total - result.seconds:.1f} s of {total:.0f} s, with {result.dofs} DoFs")


def larger_meshes() -> None:
    for title in scaling.IMPLICIT:
        small, large = (scaling.seconds_a_step(keys) for keys in scaling.IMPLICIT[title])
        growth = large[1] / small[1]
        row(f"{title}: a step at ten times the unknowns",
            f"{large[0] / small[0] * 10 / growth:.1f} times",
            f"{large[0]:.3g} s for {large[1]} against {small[0]:.3g} s for {small[1]}")


def main() -> None:
    print("\n| measure | result | from (M: million DoF-stages a second) |\n|---|---|---|")
    for measure in (kernels, out_of_cache, time_to_error, pml_cell, two_ranks, overhead,
                    larger_meshes):
        measure()
