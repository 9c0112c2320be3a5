"""The speed of the two solvers for water."""

import program
import step_67

WATER = ["Equations=shallow water", "Medium/Gravity=1", "Medium/Depth=1 - 0.3*exp(-9*(x^2 + y^2))",
         "Initial state/Elevation=0.05*sin(3*x + 2*y)", "End time=2"]
CLOSED = ["Boundaries/open/Layer=none"]
DISC = ["Mesh/Generator=hyper_ball_balanced", "Mesh/Generator arguments=0, 0 : 1"]


def main() -> None:
    yardstick = step_67.rate(program.BUILD / "step-67")
    print("\n| shallow water, degree 5 | DoFs | million DoF-stages a second | times step-67 |")
    print("|---|---|---|---|")
    for title, keys in [("in cache", [*CLOSED, "Mesh/Cells=37, 37"]),
                        ("with a PML of two cells", [*program.USUAL_PML, "Mesh/Cells=33, 33"]),
                        ("curved cells", [*CLOSED, *DISC, "Mesh/Refinements=3"])]:
        best = max((program.run(WATER + keys) for _ in range(3)), key=lambda result: result.rate)
        ratio = f"{best.rate / yardstick:.0f}" if yardstick else ""
        print(f"| {title} | {best.dofs} | {best.rate / 1e6:.0f} | {ratio} |", flush=True)

    flume = program.run(["Output/Probe interval=auto"], case="flume.prm")
    print(f"\nprm/flume.prm: {flume.summary['steps']} steps with {flume.dofs} DoFs take "
          f"{flume.summary['seconds']['total']:.1f} s.")
