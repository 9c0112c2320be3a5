"""Runs the program and the tutorial in build/, and redraws their pictures.

Needs matplotlib and meshio.
"""

import subprocess
import tempfile
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import meshio
import numpy as np

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]


def simulate(case: str, times: list[float], *keys: str) -> list[Any]:
    """The frames nearest to these times."""
    with tempfile.TemporaryDirectory() as folder:
        overrides = [word for key in keys for word in ("--set", key)]
        subprocess.run([ROOT / "build/anechoic", ROOT / "prm" / case, "--quiet", "--output", folder,
                        *overrides], check=True)
        files = {float(entry.attrib["timestep"]): entry.attrib["file"]
                 for entry in ElementTree.parse(Path(folder, "solution.pvd")).iter("DataSet")}
        return [meshio.read(Path(folder, files[min(files, key=lambda t: abs(t - time))]))
                for time in times]


def draw(axes: Any, frame: Any, limit: float) -> None:
    """The pressure from -limit to limit, with the layer shaded."""
    quads = frame.cells_dict["quad"]
    triangles = np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])
    x, y = frame.points[:, 0], frame.points[:, 1]
    axes.tripcolor(x, y, triangles, frame.point_data["pressure"].ravel(), shading="gouraud",
                   cmap="RdBu_r", vmin=-limit, vmax=limit)
    in_layer = frame.point_data.get("layer", np.zeros(1)).ravel()
    if in_layer.any():
        axes.tricontourf(x, y, triangles, in_layer, levels=[0.5, 2], colors="black", alpha=0.12)
    axes.set(aspect="equal", xticks=[], yticks=[])


def pulse() -> None:
    times, limits = [0.6, 1.2, 2.0, 2.6], [0.2, 0.15, 0.05, 0.05]
    no_layer = ["Boundaries/far field/Layer=none", "Boundaries/far field/Width=auto"]
    rows: dict[str, list[str]] = {"characteristic condition alone": no_layer, "with the PML": []}
    figure, grid = plt.subplots(2, 4, figsize=(10, 5.3), layout="constrained")
    for row, (title, keys) in zip(grid, rows.items()):
        for axes, frame, limit in zip(row, simulate("pulse.prm", times, *keys), limits):
            draw(axes, frame, limit)
            axes.set(xlim=(-1.5, 1.5), ylim=(-1.5, 1.5), frame_on=False)
        row[0].set_ylabel(title)
    for axes, time, limit in zip(grid[0], times, limits):
        axes.set_title(f"t = {time}, colours ±{limit}", fontsize=10)
    figure.savefig(HERE / "pulse.png", dpi=90)


def cases() -> None:
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained",
                                         width_ratios=[1.67, 1])
    draw(left, simulate("pulse-over-wall.prm", [2])[0], 0.1)
    left.set_title("pulse-over-wall.prm, t = 2", fontsize=10)
    draw(right, simulate("cylinder.prm", [12])[0], 1.6)
    right.set_title("cylinder.prm, t = 12", fontsize=10)
    figure.savefig(HERE / "cases.png", dpi=90)


def step_1() -> None:
    figure, row = plt.subplots(1, 2, figsize=(7, 3.7), layout="constrained")
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([ROOT / "build/examples/step-1/step-1"], cwd=folder, check=True)
        for axes, name in zip(row, ("condition", "layer")):
            draw(axes, meshio.read(Path(folder, name + ".vtu")), 0.015)
            axes.plot([-1, 1, 1, -1, -1], [-1, -1, 1, 1, -1], "k--", linewidth=0.8)
            axes.set_title(f"with the {name}", fontsize=10)
    figure.savefig(ROOT / "examples/step-1/result.png", dpi=90)


if __name__ == "__main__":
    pulse()
    cases()
    step_1()
