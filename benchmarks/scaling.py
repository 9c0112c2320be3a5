"""How time and memory grow with the mesh."""

import math
import tempfile
from pathlib import Path

import program
from finite_element import FLOW, ITERATIVE
from program import CLOSED, WAVY, Run, square


def flow(cells: int) -> list[str]:
    return [*FLOW, *ITERATIVE, f"Mesh/Cells={cells}, {cells}", "Discretization/Degree=2",
            f"Discretization/Time step={1 / cells}", "Boundaries/open/Width=0.25",
            "Boundaries/open/Strength=3", "Boundaries/open/Target reflection=0.99"]


def flume(length: int) -> list[str]:
    return ["Equations=free surface", "Mesh/Lower corner=0", f"Mesh/Upper corner={length}",
            f"Mesh/Cells={8 * length}", "Medium/Depth=0.5", "Discretization/Time step=0.01",
            "Initial state/Elevation=0.01*cos(pi*x)", "Boundaries/ends/Condition=wall"]


# Pairs of cases, of which the second has about ten times the unknowns.
AIR = ["Medium/Density=1000", "Medium/Air density=1.2"]
IMPLICIT = {"low Mach": (flow(40), flow(128)), "tank": (flume(10), flume(100)),
            "two phases": (flume(10) + AIR, flume(100) + AIR)}


def with_steps(keys: list[str], count: int) -> list[str]:
    step, = (float(key.split("=")[1]) for key in keys if "Time step" in key)
    return [*keys, f"End time={count * step}"]


def seconds_a_step(keys: list[str]) -> tuple[float, int]:
    """Over the first 20, with the matrices that they build; and the unknowns."""
    result = program.best(with_steps(keys, 20), tries=2)
    return result.seconds / 20, result.dofs


def write_bent_grid(file: Path, cells: int) -> list[str]:
    """A Gmsh mesh of the square, none of whose inner cells is a rectangle."""
    n = cells + 1
    axis = [2 * i / cells - 1 for i in range(n)]
    nodes = [f"{x + 0.05 * math.sin(math.pi * x) * math.sin(math.pi * y)!r} {y!r} 0"
             for y in axis for x in axis]
    corners = [j * n + i + 1 for j in range(cells) for i in range(cells)]
    quads = [f"3 2 1 1 {k} {k + 1} {k + n + 1} {k + n}" for k in corners]
    file.write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        f"${name}\n{len(rows)}\n" + "".join(f"{i + 1} {row}\n" for i, row in enumerate(rows))
        + f"$End{name}\n" for name, rows in (("Nodes", nodes), ("Elements", quads))))
    return [f"Mesh/File={file}", f"End time={0.5 / cells}"]


def growth(title: str, small: Run, large: Run, empty: Run) -> None:
    def figures(result: Run) -> list[float]:
        return [result.dofs, result.summary["seconds"]["setup"],
                result.seconds / result.summary["steps"], result.peak_bytes - empty.peak_bytes]
    dofs, set_up, step, memory = (f"{b / a:.1f}" for a, b in zip(figures(small), figures(large)))
    if title in IMPLICIT:
        step = "see above"
    print(f"| {title} | {large.dofs} | {dofs} | {set_up} | {step} | {memory} |", flush=True)


def main() -> None:
    pulse = ["Initial state/Pressure=2^(-16*(x^2 + y^2))"]
    slab = ["Dimension=3", "Mesh/Periodic=z", "Discretization/Degree=2", "End time=0.01"]
    empty = program.run(CLOSED + square(1, 1e-4))
    print("\n| large over small | DoFs of the large | DoFs | set-up | a step | memory |")
    print("|---|---|---|---|---|---|")
    sizes = (95, 301)
    with tempfile.TemporaryDirectory() as folder:
        for title, cases in {
            "a box": [pulse + square(n, 0.5 / n) for n in sizes],
            "a Gmsh mesh": [pulse + write_bent_grid(Path(folder, f"{n}.msh"), n) for n in sizes],
            "a periodic slab": [[*pulse, *slab, *CLOSED, f"Mesh/Cells={n}, {n}, 1"] for n in sizes],
            **{name: [with_steps(keys, 10) for keys in pair] for name, pair in IMPLICIT.items()},
        }.items():
            small, large = (program.run(keys) for keys in cases)
            growth(title, small, large, empty)

    print("\n| peak memory, with field output | DoFs | bytes a DoF | without the libraries |")
    print("|---|---|---|---|")
    for cells in (512, 511):
        large = program.run([*WAVY, *CLOSED, *square(cells, 1e-4), "Output/Field interval=auto"])
        print(f"| {cells} by {cells} cells | {large.dofs} | {large.peak_bytes / large.dofs:.1f} "
              f"| {(large.peak_bytes - empty.peak_bytes) / large.dofs:.1f} |", flush=True)
