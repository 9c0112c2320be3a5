"""The speed in a medium that varies, and the cost of a cell of the unsplit PML."""

import program

SQUARE = [*program.square(32, 1), *program.WAVY]
LAYERED = ["Medium/Sound speed=1 - 0.1*y^2", "Medium/Density=if(y < 0, 2, 1)"]
SHEAR = ["Medium/Mean flow=0.3*tanh(y); 0"]
OBLIQUE = ["Medium/Mean flow=0.5, 0.3"]
VORTICAL = ["Initial state/Velocity=sin(2*y); 0"]
UNSPLIT = ["Boundaries/open/PML form=unsplit"]


def media() -> None:
    print("\n| medium | its rate over that of a uniform one | million DoF-stages a second |")
    print("|---|---|---|")
    flow = ["Medium/Mean flow=0.3, 0"]
    rows: dict[str, tuple[list[str], list[str]]] = {
        "layered, at rest": (LAYERED, []), "shear": (SHEAR, flow),
        "layered, with shear": (LAYERED + SHEAR, flow)}
    for mesh_name, mesh in (("", SQUARE), (", on curved cells", program.DISC + program.WAVY)):
        for title, pair in rows.items():
            varying, uniform = program.best_rates(
                *((mesh + keys + program.CLOSED, 1) for keys in pair))
            print(f"| {title}{mesh_name} | {100 * varying / uniform:.0f} % | "
                  f"{varying / 1e6:.0f} against {uniform / 1e6:.0f} |", flush=True)


def layer_cost(title: str, keys: list[str]) -> None:
    """Two meshes with different shares of layer cells give the costs of both kinds of cell."""
    runs = [program.best(keys + program.WAVY + program.USUAL_PML + UNSPLIT + sizes, tries=5)
            for sizes in (program.square(24, 1) + ["Boundaries/open/Cells=1"],
                          program.square(8, 3) + ["Boundaries/open/Cells=8"])]
    shares = [run.summary["layer_cells"] / run.summary["cells"] for run in runs]
    times = [run.seconds / (run.summary["cells"] * run.summary["stages"]) for run in runs]
    extra = (times[1] - times[0]) / (shares[1] - shares[0])
    interior = times[0] - shares[0] * extra
    print(f"| {title} | {1 + extra / interior:.2f} |", flush=True)


def main() -> None:
    media()
    print("\n| case | a cell of the unsplit PML over an interior cell |\n|---|---|")
    layer_cost("at rest", [])
    layer_cost("in an oblique flow", OBLIQUE)
    layer_cost("layered, with shear", LAYERED + SHEAR)
    layer_cost("in an oblique flow with vortices", OBLIQUE + VORTICAL)
