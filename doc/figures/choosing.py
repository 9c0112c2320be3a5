"""The measured error of each boundary against its cost, on the pulse benchmark."""

import csv
import json

import matplotlib.pyplot as plt
import numpy as np

from frames import HERE, case_command, results_of

CELLS = [1, 2, 4]
LAYERS = {
    "pml": [[f"Cells={cells}", f"Strength={strength}"]
            for cells, strength in [(1, 2.75), (2, 5), (3, 6.5)]],
    "perturbative": [[f"Cells={cells}", f"Strength={strength}"]
                     for cells, strength in [(1, 2.75), (2, 5), (3, 6.5)]],
    "pade": [[f"Cells={cells}", "Strength=1"] for cells in CELLS],
    "al2": [[f"Cells={cells}", "Strength=1"] for cells in CELLS],
    "alhc": [[f"Cells={cells}", "Strength=1"] for cells in CELLS],
    "incoming": [[f"Cells={cells}", "Strength=1"] for cells in CELLS],
}


def measure(keys: list[str]) -> tuple[float, float]:
    """The unknowns that all stages together advance, and the error."""
    keys = [f"Boundaries/far field/{key}" for key in ["Width=auto", "Target reflection=0.5", *keys]]
    program, *arguments = case_command("pulse.prm", "Output/Field interval=never", *keys)
    with results_of(program, *arguments) as folder:
        summary = json.loads((folder / "summary.json").read_text())
    with results_of(program, "compare", *arguments) as folder:
        error = next(csv.DictReader((folder / "comparison.csv").read_text().splitlines()))["max_p"]
    return (summary["dofs"] + summary["auxiliary_dofs"]) * summary["stages"], float(error)


def main() -> None:
    figure, axes = plt.subplots(figsize=(7.5, 4.5), layout="constrained")
    unit, error = measure(["Layer=none"])
    axes.plot(1, error, "k*", markersize=11, label="the condition alone")
    curves = {name: [[f"Layer={name}", *keys] for keys in rows] for name, rows in LAYERS.items()}
    curves["more cells, no damping"] = [["Layer=alhc", f"Cells={cells}", "Strength=0"]
                                        for cells in CELLS]
    for name, rows in curves.items():
        costs, errors = np.transpose([measure(keys) for keys in rows])
        print(name, costs / unit, errors)
        axes.loglog(costs / unit, errors, "o-" if name in LAYERS else "k:", label=name)
    axes.set(xlabel="cost, over that of the condition alone", ylabel="error in p")
    axes.set_xticks([1, 2, 3, 5, 10], ["1", "2", "3", "5", "10"])
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.legend()
    figure.savefig(HERE / "choosing.png", dpi=90)
