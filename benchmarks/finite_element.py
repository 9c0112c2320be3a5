"""The iterations of the finite-element solver, and what its PML costs."""

from program import best, run

SWIRL = "exp(-(x^2 + y^2)/0.08)"
FLOW = ["Equations=low mach", "Medium/Mean flow=1, 0", "Medium/Sound speed=10",
        "Medium/Viscosity=0.005", f"Initial state/Velocity=1 - y*{SWIRL}; x*{SWIRL}"]
ITERATIVE = ["Discretization/Linear solver=iterative"]
ANY_ECHO = "Boundaries/open/Target reflection=0.99"
DIRECT = ["Discretization/Linear solver=direct"]


def steps(count: int, length: float) -> list[str]:
    return [f"Discretization/Time step={length}", f"End time={count * length}"]


def iterations() -> None:
    print("\n| iterations a step, at U dt / h = 1 | h = 1/8 | 1/16 | 1/32 | 1/64 | spread |")
    print("|---|---|---|---|---|---|")
    media: dict[str, list[str]] = {
        "Mach 0.1, viscosity 0.005": [],
        "Mach 0.001": ["Medium/Sound speed=1000"],
        "Mach 0.001, viscosity 0.5": ["Medium/Sound speed=1000", "Medium/Viscosity=0.5"]}
    for title, keys in media.items():
        counts = [run([*FLOW, *ITERATIVE, *keys, *steps(8, 1 / cells), "Discretization/Degree=2",
                       f"Mesh/Cells={2 * cells}, {2 * cells}", "Boundaries/open/Width=0.5",
                       "Boundaries/open/Strength=3", ANY_ECHO]).summary["linear_iterations"] / 8
                  for cells in (8, 16, 32, 64)]
        columns = " | ".join(f"{count:.1f}" for count in counts)
        print(f"| {title} | {columns} | {max(counts) / min(counts):.2f} |", flush=True)


def seconds_a_step(keys: list[str], count: int, length: float) -> tuple[float, int]:
    """Without the first steps, which build the matrices; and the unknowns in them."""
    short, long = (best(keys + steps(n, length), tries=2) for n in (3, 3 + count))
    return (long.seconds - short.seconds) / count, long.dofs + long.summary["auxiliary_dofs"]


def cost_of_pml() -> None:
    print("\n| one mesh, without and with the PML | unknowns | ms a step | ratio |")
    print("|---|---|---|---|")
    square = ["Mesh/Lower corner=-1.5, -1.5", "Mesh/Upper corner=1.5, 1.5", "Mesh/Cells=36, 36"]
    cube = ["Dimension=3", "Mesh/Lower corner=-1.5, -1.5, -1.5", "Mesh/Upper corner=1.5, 1.5, 1.5",
            "Mesh/Cells=12, 12, 12", "Medium/Mean flow=1, 0, 0",
            f"Initial state/Velocity=1 - y*{SWIRL}; x*{SWIRL}; 0"]
    sound = ["Discretization/Method=finite element", "Initial state/Pressure=2^(-16*(x^2 + y^2))"]
    pml = [f"Boundaries/open/{key}" for key in ("Placement=inside", "Width=0.5", "Strength=1.5")]
    pml.append(ANY_ECHO)
    for title, keys, count, length in [
        ("low Mach, iterative", FLOW + square + ITERATIVE, 80, 1 / 48),
        ("low Mach, direct", FLOW + square + DIRECT, 80, 1 / 48),
        ("low Mach, 3D, iterative", FLOW + cube + ITERATIVE, 40, 1 / 12),
        ("acoustics, direct", sound + square + DIRECT, 200, 1 / 48),
    ]:
        plain, layer = (seconds_a_step(keys + boundary, count, length)
                        for boundary in (["Boundaries/open/Layer=none"], pml))
        print(f"| {title} | {plain[1]}, {layer[1]} | {1e3 * plain[0]:.0f}, {1e3 * layer[0]:.0f} "
              f"| {layer[0] / plain[0]:.2f} |", flush=True)


def main() -> None:
    iterations()
    cost_of_pml()
