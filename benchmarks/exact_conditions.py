"""What the exact conditions cost."""

import program

EXACT = ["Boundaries/open/Condition=exact"]
DIFFERENCES = ["Discretization/Method=finite difference"]
LINE = [*EXACT, "Dimension=1", "Medium/Mean flow=0.5", "Medium/Viscosity=0.1", "Mesh/Cells=64",
        "Source/Force=exp(-100*x^2)*sin(3*t)"]
STRIP = ["Mesh/Periodic=x", "Source/Pressure rate=exp(-100*(x^2 + y^2))*sin(9*t)"]
PULSE = ["Mesh/Periodic=x", "Initial state/Pressure=exp(-100*(x^2 + y^2))"]


def best(keys: list[str], steps: int, length: float) -> program.Run:
    return program.best([*keys, f"Discretization/Time step={length}", f"End time={steps * length}"])


def main() -> None:
    print("\n| 100,000 steps over 10,000 | time of a step | peak memory |\n|---|---|---|")
    for title, keys, length in [
        ("1D, degree 5", LINE, 0.001),
        ("2D, 16 by 16 differences", [*EXACT, *DIFFERENCES, *STRIP, "Mesh/Cells=16, 16"], 0.02),
    ]:
        short, long = (best(keys, steps, length) for steps in (10_000, 100_000))
        print(f"| {title} | {long.seconds / short.seconds / 10:.2f} "
              f"| {long.peak_bytes / short.peak_bytes:.2f} |", flush=True)

    print("\n| 160 by 160 points | ms a step, characteristic and exact | ratio |\n|---|---|---|")
    grid = [*DIFFERENCES, "Mesh/Cells=160, 159"]
    for title, keys in [
        ("differences, at rest", grid),
        ("differences, in a flow", [*grid, "Medium/Mean flow=0.5, 0.5"]),
        ("collocation, degree 4", ["Discretization/Degree=4", "Mesh/Cells=32, 32"]),
    ]:
        plain, exact = (best([*PULSE, *keys, *boundary], 1000, 0.002).seconds
                        for boundary in (["Boundaries/open/Layer=none"], EXACT))
        print(f"| {title} | {plain:.2f}, {exact:.2f} | {exact / plain:.2f} |", flush=True)
