"""Runs the program in build/, and reads and draws its fields."""

import os
import subprocess
import tempfile
import xml.etree.ElementTree as ElementTree
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import meshio
import numpy as np

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
DIVERGED = 3  # the exit status


@dataclass
class Frame:
    points: Any
    quads: Any
    fields: dict[str, Any]


def read(path: Path) -> Frame:
    """A VTU file, or all pieces of a PVTU file."""
    names = ([piece.attrib["Source"] for piece in ElementTree.parse(path).iter("Piece")]
             if path.suffix == ".pvtu" else [path.name])
    pieces = [meshio.read(path.parent / name) for name in names]
    offsets = np.cumsum([0] + [len(piece.points) for piece in pieces])
    return Frame(np.vstack([piece.points for piece in pieces]),
                 np.vstack([piece.cells_dict["quad"] + offset
                            for piece, offset in zip(pieces, offsets)]),
                 {name: np.concatenate([piece.point_data[name] for piece in pieces]).squeeze()
                  for name in pieces[0].point_data})


def frame_at(folder: Path, time: float) -> Frame:
    files = {float(entry.attrib["timestep"]): entry.attrib["file"]
             for entry in ElementTree.parse(folder / "solution.pvd").iter("DataSet")}
    return read(folder / files[min(files, key=lambda t: abs(t - time))])


@contextmanager
def results_of(*command: Path | str, ranks: int = 1, silent: bool = False,
               may_diverge: bool = False) -> Iterator[Path]:
    """Runs a command in a folder that lasts as long as the context."""
    launcher = ["mpiexec", "-n", str(ranks)] if ranks > 1 else []
    environment = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1",
                   "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}
    with tempfile.TemporaryDirectory() as folder:
        run = subprocess.run([*launcher, *command], cwd=folder, env=environment,
                             stdout=subprocess.DEVNULL if silent else None)
        if not (may_diverge and run.returncode == DIVERGED):
            run.check_returncode()
        yield Path(folder)


def case_command(case: str, *keys: str) -> list[Path | str]:
    return [ROOT / "build/anechoic", ROOT / "prm" / case, "--quiet", "--output", ".",
            *(word for key in keys for word in ("--set", key))]


def draw(axes: Any, frame: Frame, limit: float, field: str = "pressure") -> None:
    """A field from -limit to limit, with the layer shaded."""
    triangles = np.vstack([frame.quads[:, [0, 1, 2]], frame.quads[:, [0, 2, 3]]])
    x, y = frame.points[:, 0], frame.points[:, 1]
    axes.tripcolor(x, y, triangles, frame.fields[field], shading="gouraud", cmap="RdBu_r",
                   vmin=-limit, vmax=limit)
    in_layer = frame.fields.get("layer", np.zeros(1))
    if in_layer.any():
        axes.tricontourf(x, y, triangles, in_layer, levels=[0.5, 2], colors="black", alpha=0.12)
    axes.set(aspect="equal", xticks=[], yticks=[])
