"""Runs the cases in prm/papers, and reads their results."""

import csv
import json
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


@contextmanager
def results(command: str, case: str, keys: Iterable[str], *flags: str,
            may_diverge: bool = False) -> Iterator[Path]:
    not_yet_run.discard(case)
    program, *arguments = case_command(f"papers/{case}.prm", "Output/Echo meter=false", *keys)
    with results_of(program, command, *arguments, *flags, silent=True,
                    may_diverge=may_diverge) as folder:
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


def fate(case: str, *keys: str) -> float | str:
    """When the run diverges, or else its largest energy in the last tenth, over its start."""
    with results("run", case, keys, may_diverge=True) as folder:
        summary = json.loads((folder / "summary.json").read_text())
        energy = [float(row["energy"]) for row in rows_of(folder / "energy.csv")]
    if summary["status"] == "diverged":
        return f"diverges at t = {summary['time']:.2g}"
    return max(energy[len(energy) * 9 // 10:]) / energy[0]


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
