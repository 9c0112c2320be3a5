"""The experiments of Eriksson and Nordström."""

import matplotlib.pyplot as plt

from frames import HERE
from paper_cases import compare, print_table

LOW_ORDER = "Boundaries/right/Condition=characteristic"
ELEMENTS = ["Discretization/Method=finite element", "Discretization/Penalty form=auto",
            "Discretization/Degree=3"]
CURVES = {
    "Dirichlet": ["dirichlet"],
    "low-order": ["table-1.1"],
    "low-order, eps = 0.01": ["viscosity-0.01", LOW_ORDER],
    "low-order, eps = 1e-8": ["vanishing-viscosity"],
    "exact, at the outflow": ["table-8.1"],
    "exact, at the inflow": ["table-8.2"],
    "exact, eps = 0.01": ["viscosity-0.01"],
    "exact, data beyond the boundary": ["no-compact-support"],
    "exact, finite elements of degree 3": ["table-8.1", *ELEMENTS],
}


def main() -> None:
    figure, axes = plt.subplots(figsize=(8.5, 4.2), layout="constrained")
    rows = []
    for label, (case, *keys) in CURVES.items():
        errors = compare(f"eriksson-{case}", *keys, refinements=3)
        axes.loglog(errors["cells"], errors["final_u"], "o-" if "exact" in label else "s--",
                    label=label)
        rows.append([label, *errors["final_u"]])
    print_table(["error in u", "16", "32", "64", "128"], rows)
    axes.set(xlabel="intervals", ylabel="error in u")
    axes.set_xticks([16, 32, 64, 128], ["16", "32", "64", "128"])
    axes.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
    figure.savefig(HERE / "eriksson.png", dpi=90)
