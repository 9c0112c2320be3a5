"""What spectra, maps, a far field and a sea add to a run of a million DoFs."""

import program

COMMON = [*program.USUAL_PML, "Output/Probe interval=auto", "Output/Checkpoint interval=never"]
SQUARE = [*program.square(92, 3), *COMMON]
CUBE = ["Dimension=3", "Mesh/Cells=7, 7, 7", "End time=5", *COMMON]
REVOLVED = ["Mesh/Axisymmetric=true", "Mesh/Lower corner=-1, 0", "Mesh/Cells=132, 66", "End time=3",
            *COMMON]
FAR_FIELD = ["Output/Far field=arc(0, 0; 20; 0, 359; 360)"]
PROBES = ["Output/Probes=arc(0, 0; 0.8; 0, 350; 36)"]
SEA = [f"Boundaries/open/Incoming {key}"
       for key in ("spectrum=jonswap", "height=1", "period=0.1", "direction=30", "spreading=20",
                   "repeat time=10")]


def pulse(width: float, squares: str = "x^2 + y^2") -> list[str]:
    return [f"Initial state/Pressure=exp(-({squares})/{width}^2)"]


def added(title: str, plain: list[str], keys: list[str]) -> None:
    """Compares the whole wall times. The runs take turns, since the machine's speed drifts."""
    rounds = [[program.run(plain), program.run(plain + keys)] for _ in range(3)]
    before, after = (min(run.summary["seconds"]["total"] for run in runs) for runs in zip(*rounds))
    print(f"| {title} | {rounds[0][0].dofs / 1e6:.2f} | {100 * (after / before - 1):.0f} % |",
          flush=True)


def main() -> None:
    print("\n| what is added | million DoFs | added wall time |\n|---|---|---|")
    # The narrow pulses are two thirds of a cell wide, so they fill the band of the mesh.
    narrow = SQUARE + pulse(0.015)
    added("spectra at 36 probes and 400 frequencies, with bands", narrow + PROBES,
          ["Output/Frequencies=line(0.1; 40; 400)", "Output/Bands=third octave"])
    added("maps", narrow, ["Output/Maps=true"])
    added("a far field of 360 points in 2D", narrow, FAR_FIELD)
    added("the same in 3D", CUBE + pulse(0.2, "x^2 + y^2 + z^2"),
          ["Output/Far field=arc(0, 0, 0; 20; 0, 359; 360)"])
    added("the same in axisymmetry", REVOLVED + pulse(0.01), FAR_FIELD)
    added("a directional sea of 200 components", narrow, SEA + ["Output/Maps=false"])
    typed = " + ".join(f"sin({j}*(t - 0.8*x - 0.6*y))" for j in range(20, 50))
    added("a wave of 30 typed components", narrow,
          [f"Boundaries/open/Incoming pressure={typed}",
           f"Boundaries/open/Incoming velocity=0.8*({typed}); 0.6*({typed})"])
