"""The flume of prm/flume.prm in OpenFOAM's interFoam, with its own wave maker and outlet."""

import cmath
import math
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

AMPLITUDE = 0.03
PERIOD = 2.2987
N_PERIODS = 16
LENGTH = 6 * math.pi
TOP = 0.4
# 80 cells to a wavelength, and 48 rows, of which 6 span the height of the wave.
COLUMNS = 240
GAUGES = [i * math.pi / 4 for i in range(4, 21)]

MESH = f"""
vertices ({" ".join(f"({x} {y} {z})" for z in (0, 0.94, 1.06, 1 + TOP)
                    for x, y in ((0, 0), (LENGTH, 0), (LENGTH, 0.1), (0, 0.1)))});
blocks (hex (0 1 2 3 4 5 6 7) ({COLUMNS} 1 24) simpleGrading (1 1 0.11)
        hex (4 5 6 7 8 9 10 11) ({COLUMNS} 1 12) simpleGrading (1 1 1)
        hex (8 9 10 11 12 13 14 15) ({COLUMNS} 1 12) simpleGrading (1 1 5.5));
defaultPatch {{ name sides; type empty; }}
boundary (inlet {{ type patch; faces ((0 4 7 3) (4 8 11 7) (8 12 15 11)); }}
          outlet {{ type patch; faces ((1 2 6 5) (5 6 10 9) (9 10 14 13)); }}
          bed {{ type wall; faces ((0 3 2 1)); }}
          top {{ type patch; faces ((12 13 14 15)); }});
"""
CONTROL = f"""
application interFoam; startFrom startTime; startTime 0; stopAt endTime;
endTime {N_PERIODS * PERIOD}; deltaT 0.01; adjustTimeStep yes; maxCo 0.5; maxAlphaCo 0.5;
maxDeltaT {PERIOD / 200}; writeControl adjustableRunTime; writeInterval {PERIOD / 8};
writeFormat ascii; writePrecision 8; libs ("libwaveModels.so");
"""
SCHEMES = """
ddtSchemes { default Euler; }
gradSchemes { default Gauss linear; }
divSchemes { div(rhoPhi,U) Gauss linearUpwind grad(U); div(phi,alpha) Gauss vanLeer;
             div(phirb,alpha) Gauss linear; div(((rho*nuEff)*dev2(T(grad(U))))) Gauss linear; }
laplacianSchemes { default Gauss linear orthogonal; }
interpolationSchemes { default linear; }
snGradSchemes { default orthogonal; }
"""
SOLUTION = """
solvers {
  "alpha.water.*" { nAlphaCorr 1; nAlphaSubCycles 3; cAlpha 1; }
  "pcorr.*" { solver PCG; preconditioner DIC; tolerance 1e-6; relTol 0; }
  p_rgh { solver PCG; preconditioner DIC; tolerance 1e-6; relTol 0.1; }
  p_rghFinal { solver GAMG; smoother DIC; tolerance 1e-7; relTol 0; }
  "U.*" { solver PBiCG; preconditioner DILU; tolerance 1e-6; relTol 0; }
}
PIMPLE { momentumPredictor no; nCorrectors 2; nNonOrthogonalCorrectors 0; }
"""
FLUIDS = """
phases (water air); sigma 0;
water { transportModel Newtonian; nu 1e-6; rho 1000; }
air { transportModel Newtonian; nu 1.5e-5; rho 1.2; }
"""
WAVES = f"""
inlet {{ alpha alpha.water; waveModel StokesII; nPaddle 1; waveHeight {2 * AMPLITUDE};
         waveAngle 0; rampTime {3 * PERIOD}; activeAbsorption yes; wavePeriod {PERIOD}; }}
outlet {{ alpha alpha.water; waveModel shallowWaterAbsorption; nPaddle 1; }}
"""
WATER = f"""
defaultFieldValues (volScalarFieldValue alpha.water 0);
regions (boxToCell {{ box (-1 -1 -1) ({LENGTH + 1} 1 1);
                      fieldValues (volScalarFieldValue alpha.water 1); }});
"""


def field(dimensions: str, value: str, inlet: str, outlet: str, bed: str, top: str) -> str:
    patches = zip(("inlet", "outlet", "bed", "top"), (inlet, outlet, bed, top))
    return (f"dimensions [{dimensions}]; internalField uniform {value};\nboundaryField {{\n"
            + "".join(f"{name} {{ type {kind}; value uniform {value}; }}\n"
                      for name, kind in patches) + "sides { type empty; } }\n")


FILES = {
    "system/blockMeshDict": ("dictionary", MESH),
    "system/controlDict": ("dictionary", CONTROL),
    "system/fvSchemes": ("dictionary", SCHEMES),
    "system/fvSolution": ("dictionary", SOLUTION),
    "system/setFieldsDict": ("dictionary", WATER),
    "constant/transportProperties": ("dictionary", FLUIDS),
    "constant/turbulenceProperties": ("dictionary", "simulationType laminar;"),
    "constant/waveProperties": ("dictionary", WAVES),
    "constant/g": ("uniformDimensionedVectorField",
                   "dimensions [0 1 -2 0 0 0 0]; value (0 0 -9.81);"),
    "0/U": ("volVectorField", field("0 1 -1 0 0 0 0", "(0 0 0)", "waveVelocity", "waveVelocity",
                                    "slip", "pressureInletOutletVelocity")),
    "0/p_rgh": ("volScalarField", field("1 -1 -2 0 0 0 0", "0", "fixedFluxPressure",
                                        "fixedFluxPressure", "fixedFluxPressure",
                                        "totalPressure; p0 uniform 0")),
    "0/alpha.water": ("volScalarField", field("0 0 0 0 0 0 0", "0", "waveAlpha", "zeroGradient",
                                              "zeroGradient", "inletOutlet; inletValue uniform 0")),
}


def is_installed() -> bool:
    return all(shutil.which(name) for name in ("blockMesh", "setFields", "interFoam"))


def call(name: str, folder: Path) -> None:
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ, "PWD": str(folder)}
    result = subprocess.run([name], cwd=folder, env=environment, capture_output=True, text=True)
    if result.returncode != 0:
        raise RuntimeError(f"{name} failed:\n{result.stdout[-1000:]}{result.stderr[-2000:]}")


def row_heights() -> list[float]:
    heights = []
    for extent, count, ratio in ((0.94, 24, 0.11), (0.12, 12, 1), (TOP - 0.06, 12, 5.5)):
        shares = [ratio ** (i / (count - 1)) for i in range(count)]
        heights += [extent * share / sum(shares) for share in shares]
    return heights


def elevations(file: Path) -> list[float]:
    """At the gauges, each of which stands between two columns of cells."""
    numbers = file.read_text().partition("(")[2].partition(")")[0].split()
    return [sum(height * float(numbers[row * COLUMNS + round(x / LENGTH * COLUMNS) - side]) / 2
                for row, height in enumerate(row_heights()) for side in (0, 1)) - 1
            for x in GAUGES]


def separate(amplitudes: list[complex]) -> tuple[float, float]:
    """The incident and the reflected amplitude, by least squares with the wave number 1."""
    n = len(GAUGES)
    overlap = sum(cmath.exp(2j * x) for x in GAUGES)
    forward, backward = (sum(value * cmath.exp(sign * 1j * x)
                             for x, value in zip(GAUGES, amplitudes)) for sign in (-1, 1))
    determinant = n * n - abs(overlap) ** 2
    return (abs(n * forward - overlap.conjugate() * backward) / determinant,
            abs(n * backward - overlap * forward) / determinant)


def run() -> tuple[float, float, float, int]:
    """The incident amplitude and the reflection in the last five periods, the seconds of
    interFoam, and its cells."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for path, (kind, text) in FILES.items():
            (folder / path).parent.mkdir(exist_ok=True)
            (folder / path).write_text(f"FoamFile {{ version 2.0; format ascii; class {kind}; "
                                       f"object {Path(path).name}; }}\n{text}")
        call("blockMesh", folder)
        call("setFields", folder)
        # Only the periods that are measured are written, so that writing takes little time.
        control = folder / "system/controlDict"
        whole = control.read_text()
        seconds = 0.0
        for end, interval in ((N_PERIODS - 5, N_PERIODS - 5), (N_PERIODS, 1 / 8)):
            control.write_text(f"{whole}startFrom latestTime; endTime {end * PERIOD};\n"
                               f"writeInterval {interval * PERIOD};\n")
            start = time.perf_counter()
            call("interFoam", folder)
            seconds += time.perf_counter() - start
        frames = sorted((float(path.parent.name), path) for path in folder.glob("*/alpha.water"))
        records = [(now, elevations(path)) for now, path in frames[-40:]]
    incident, reflected = separate([
        sum(values[gauge] * cmath.exp(2j * math.pi * now / PERIOD) for now, values in records) / 20
        for gauge in range(len(GAUGES))])
    return incident, reflected / incident, seconds, COLUMNS * len(row_heights())
