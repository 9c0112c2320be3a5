"""Runs the program as a user does, in a folder of its own."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "prm"
PULSE = CASES / "pulse.prm"

MPI_ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}


def channel(equations):
    """Poiseuille flow with a vortex in it, whose walls have a shear stress of 0.12."""
    swirl = "exp(-30*((x - 1.5)^2 + (y - 0.5)^2))"
    return [f"Equations={equations}", "Medium/Sound speed=10", "Medium/Viscosity=0.02",
            "Medium/Mean flow=1, 0", "Mesh/Lower corner=0, 0", "Mesh/Upper corner=2, 1",
            "Mesh/Cells=6, 3", "Discretization/Degree=3", "Output/Probes=1.9, 0.3",
            f"Initial state/Velocity=6*y*(1 - y) - (y - 0.5)*{swirl}; (x - 1.5)*{swirl}",
            "Boundaries/in/Faces=xmin", "Boundaries/in/Condition=prescribed",
            "Boundaries/in/Incoming velocity=6*y*(1 - y); 0", "Boundaries/walls/Faces=ymin, ymax",
            "Boundaries/walls/Condition=no slip", "Boundaries/out/Faces=xmax"]


def overrides(*keys):
    return [word for key in keys for word in ("--set", key)]


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def anechoic(self, *arguments, ranks=1, status=0, program="ANECHOIC"):
        launcher = [os.environ["MPIEXEC"], "-n", str(ranks)] if ranks > 1 else []
        result = subprocess.run(
            [*launcher, os.environ.get(program, program), *map(str, arguments)],
            cwd=self.folder, env={**os.environ, **MPI_ENVIRONMENT},
            capture_output=True, text=True, timeout=1200)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def table(self, name):
        names = {0: lambda _: 0} if str(name).endswith("walls.csv") else None
        return np.loadtxt(self.folder / name, delimiter=",", skiprows=1, ndmin=2, converters=names)

    def summary(self, folder="output"):
        return json.loads((self.folder / folder / "summary.json").read_text())
