"""Runs the program as a user does, in a folder of its own."""

import json
import os
import re
import subprocess
import sys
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


def boundary(name, *keys):
    return [f"Boundaries/{name}/{key}" for key in keys]


def box(lower, upper, cells):
    def text(values):
        return ", ".join(map(str, values))
    return [f"Dimension={len(lower)}", f"Mesh/Lower corner={text(lower)}",
            f"Mesh/Upper corner={text(upper)}", f"Mesh/Cells={text(cells)}"]


def points(rows):
    return "; ".join(", ".join(map(repr, map(float, row))) for row in rows)


def shown(name, value):
    """Prints a figure for the log, from which the manual takes it."""
    print(f"{name}: {value:.3g}", file=sys.stderr)
    return value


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

    def solve(self, *keys, case=None, warning=None, **options):
        """Runs a case without field files. It must draw no warning but the expected one."""
        result = self.anechoic(case or self.write("case.prm", ""), "--overwrite",
                               *overrides("Output/Field interval=never", *keys), **options)
        if warning:
            self.assertRegex(result.stderr, warning)
        else:
            self.assertEqual(re.findall("warning: .*", result.stderr), [])
        return result

    def refusal(self, *keys):
        return self.anechoic("check", self.write("case.prm", ""), *overrides(*keys),
                             status=2).stderr

    def amplitudes(self, name="output/spectra.csv"):
        """Returns the frequencies of a spectrum, and for each the amplitudes at its points."""
        rows = self.table(name)
        n_points = int(rows[:, 1].max()) + 1
        return rows[::n_points, 0], (rows[:, 2] + 1j * rows[:, 3]).reshape(-1, n_points)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def table(self, name):
        names = {0: lambda _: 0} if str(name).endswith("walls.csv") else None
        return np.loadtxt(self.folder / name, delimiter=",", skiprows=1, ndmin=2, converters=names)

    def summary(self, folder="output"):
        return json.loads((self.folder / folder / "summary.json").read_text())
