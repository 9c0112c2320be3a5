"""Runs the program in build/ for the benchmarks."""

import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILD = Path(__file__).resolve().parents[1] / "build"
# A layer of the usual size, whatever the state that a benchmark fills the mesh with.
USUAL_PML = [f"Boundaries/open/{key}"
             for key in ("Cells=2", "Strength=4.5", "Target reflection=0.99")]
CLOSED = ["Boundaries/open/Layer=none"]
DISC = ["Mesh/Generator=hyper_ball_balanced", "Mesh/Generator arguments=0, 0 : 1",
        "Mesh/Refinements=3"]
WAVY = ["Initial state/Pressure=sin(3*x + 2*y)"]


def square(cells: int, end_time: float) -> list[str]:
    return [f"Mesh/Cells={cells}, {cells}", f"End time={end_time}"]


@dataclass
class Run:
    summary: dict[str, Any]
    peak_bytes: int
    probes: list[list[float]]

    @property
    def dofs(self) -> int:
        return int(self.summary["dofs"])

    @property
    def seconds(self) -> float:
        return float(self.summary["seconds"]["stepping"])

    @property
    def rate(self) -> float:
        """DoF-stages a second."""
        return self.dofs * int(self.summary["stages"]) / self.seconds


def run(keys: list[str], ranks: int = 1, case: str | None = None,
        variables: dict[str, str] | None = None) -> Run:
    settings = ["Output/Probe interval=never", "Output/Field interval=never",
                "Output/Echo meter=false", *keys]
    launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        file = str(BUILD.parent / "prm" / case) if case else os.devnull
        command = [*launcher, str(BUILD / "anechoic"), file, "--quiet", "--output", folder]
        command += [word for key in settings for word in ("--set", key)]
        environment = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1",
                       "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", **(variables or {})}
        # The cases fix their layers whatever the design thinks of them, so its warnings are noise.
        messages = Path(folder, "messages.txt")
        to_file = (os.POSIX_SPAWN_OPEN, 2, str(messages), os.O_WRONLY | os.O_CREAT, 0o600)
        process = os.posix_spawnp(command[0], command, environment, file_actions=[to_file])
        _, status, usage = os.wait4(process, 0)
        if status != 0:
            sys.stderr.write(messages.read_text())
            raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command)
        probes = Path(folder, "probes.csv")
        rows = probes.read_text().splitlines()[1:] if probes.exists() else []
        return Run(json.loads(Path(folder, "summary.json").read_text()), 1024 * usage.ru_maxrss,
                   [[float(value) for value in row.split(",")] for row in rows])


def best(keys: list[str], ranks: int = 1, case: str | None = None, tries: int = 3) -> Run:
    """The fastest of a few runs, since other work on the machine can only slow one down."""
    return min((run(keys, ranks, case) for _ in range(tries)), key=lambda result: result.seconds)


def best_rates(*cases: tuple[list[str], int]) -> list[float]:
    """For each pair of keys and ranks. They take turns, since the machine's speed drifts."""
    rounds = [[run(keys, ranks).rate for keys, ranks in cases] for _ in range(5)]
    return [max(rates) for rates in zip(*rounds)]
