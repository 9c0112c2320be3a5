"""The speed and memory of the collocation solver."""

import program
import step_67
from program import USUAL_PML

CLOSED = ["Boundaries/open/Layer=none"]
DISC = ["Mesh/Generator=hyper_ball_balanced", "Mesh/Generator arguments=0, 0 : 1"]


def run(keys: list[str], ranks: int = 1) -> program.Run:
    return program.run(["Initial state/Pressure=sin(3*x + 2*y)", *keys], ranks)


def square(cells: int, end_time: float) -> list[str]:
    return [f"Mesh/Cells={cells}, {cells}", f"End time={end_time}"]


def main() -> None:
    yardstick = step_67.rate(program.BUILD / "step-67")
    if yardstick is None:
        print("step-67 is skipped: deal.II's examples (Debian: libdeal.ii-doc) are not installed.")
    else:
        print(f"step-67: {yardstick / 1e6:.1f} million DoF-stages a second")

    print("\n| case | DoFs | million DoF-stages a second | times step-67 |\n|---|---|---|---|")
    for title, keys, ranks in [
        ("2D, degree 5, in cache", square(37, 8) + CLOSED, 1),
        ("the same at Mach 0.5", square(37, 6) + CLOSED + ["Medium/Mean flow=0.5, 0"], 1),
        ("2D, degree 5, with a PML of two cells", square(33, 8) + USUAL_PML, 1),
        ("2D, degree 5, curved cells", DISC + CLOSED + ["Mesh/Refinements=3", "End time=5"], 1),
        ("3D, degree 4", CLOSED + ["Dimension=3", "Discretization/Degree=4", "End time=20"], 1),
        ("2D, degree 5, out of cache", square(528, 0.004) + CLOSED, 1),
        ("2D, degree 5, PML, one rank", square(96, 0.5) + USUAL_PML, 1),
        ("the same on two ranks", square(96, 0.5) + USUAL_PML, 2),
    ]:
        best = max((run(keys, ranks) for _ in range(3)), key=lambda result: result.rate)
        ratio = f"{best.rate / yardstick:.0f}" if yardstick else ""
        print(f"| {title} | {best.dofs} | {best.rate / 1e6:.0f} | {ratio} |", flush=True)

    print("\n| peak memory, with field output | DoFs | bytes a DoF | without the libraries |")
    print("|---|---|---|---|")
    written = CLOSED + ["Output/Field interval=auto"]
    empty = run(square(1, 1e-4) + written)
    for title, cells in [("512 by 512 cells", 512), ("511 by 511 cells", 511)]:
        large = run(square(cells, 1e-4) + written)
        print(f"| {title} | {large.dofs} | {large.peak_bytes / large.dofs:.1f} "
              f"| {(large.peak_bytes - empty.peak_bytes) / large.dofs:.1f} |", flush=True)
