"""Runs the cases in prm/papers, and reads their results."""

import csv
import json
import subprocess
import tempfile
import xml.etree.ElementTree as ElementTree
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import meshio
import numpy as np

from frames import ROOT, case_command, results_of

not_yet_run = {path.stem for path in (ROOT / "prm/papers").glob("*.prm")}


def command_for(case: str, keys: Iterable[str]) -> list[Path | str]:
    not_yet_run.discard(case)
    return case_command(f"papers/{case}.prm", "Output/Echo meter=false", *keys)


@contextmanager
def results(command: str, case: str, keys: Iterable[str], *flags: str) -> Iterator[Path]:
    program, *arguments = command_for(case, keys)
    with results_of(program, command, *arguments, *flags, silent=True) as folder:
        yield folder


def rows_of(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text().splitlines()))


def compare(case: str, *keys: str, refinements: int = 0) -> dict[str, Any]:
    """The columns of comparison.csv."""
    with results("compare", case, keys, "--refinements", str(refinements)) as folder:
        rows = rows_of(folder / "comparison.csv")
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def history(name: str, case: str, *keys: str) -> Any:
    """The columns of probes.csv or energy.csv."""
    with results("run", case, keys) as folder:
        return np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1, unpack=True)


def time_of_divergence(case: str, *keys: str) -> float | None:
    with tempfile.TemporaryDirectory() as folder:
        run = subprocess.run(command_for(case, keys), cwd=folder, capture_output=True, text=True)
        if run.returncode not in (0, 3):
            raise RuntimeError(run.stderr)
        summary = json.loads((Path(folder) / "summary.json").read_text())
    return float(summary["time"]) if summary["status"] == "diverged" else None


@dataclass
class Snapshot:
    """The pressure or the elevation at the nodes, which are ordered along x."""

    time: float
    x: Any
    y: Any
    value: Any


def snapshots(case: str, interval: float, *keys: str) -> list[Snapshot]:
    frames = []
    with results("run", case, [f"Output/Field interval={interval}", *keys]) as folder:
        for entry in ElementTree.parse(folder / "solution.pvd").iter("DataSet"):
            mesh = meshio.read(folder / entry.attrib["file"])
            points, first = np.unique(mesh.points, axis=0, return_index=True)
            value = mesh.point_data.get("pressure", mesh.point_data.get("elevation"))
            frames.append(Snapshot(float(entry.attrib["timestep"]), points[:, 0], points[:, 1],
                                   value.ravel()[first].astype(float)))
    return frames


def print_table(head: list[str], rows: Iterable[Iterable[float | str]]) -> None:
    def text(entry: float | str) -> str:
        return entry if isinstance(entry, str) else f"{entry:.2e}".replace("e-0", "e-")

    print("\n| " + " | ".join(head) + " |\n" + "|---" * len(head) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(map(text, row)) + " |", flush=True)
