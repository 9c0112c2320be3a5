"""Builds a tutorial with and without the lines that open it, and runs it."""

import difflib
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .edits import Edit, edited, find, without_comments
from .result import Field

HERE = Path(__file__).resolve().parent
STYLE = ("{BasedOnStyle: LLVM, ColumnLimit: 100, BreakBeforeBraces: Allman, SortIncludes: false, "
         "NamespaceIndentation: All, AlwaysBreakTemplateDeclarations: Yes}")


@dataclass(frozen=True)
class Places:
    examples: Path
    prefix: Path
    build: Path


def formatted(code: str) -> str:
    """Laid out by clang-format, with no empty lines."""
    lines = "".join(line for line in code.splitlines(keepends=True) if line.strip())
    return subprocess.check_output(["clang-format", f"--style={STYLE}"], input=lines, text=True)


def box(prefix: str, left: float, right: float, bottom: float, top: float) -> dict[str, float]:
    """The numbers of a box for stock.h: the 'mesh', or the 'region' that is recorded."""
    return {f"{prefix}_left": left, f"{prefix}_right": right,
            f"{prefix}_bottom": bottom, f"{prefix}_top": top}


class Program:
    """Both versions are in one executable, which saves compiling deal.II's templates twice."""

    def __init__(self, name: str, places: Places, setting: Sequence[Edit],
                 opening: Sequence[Edit]) -> None:
        self.name = name
        self.prefix = places.prefix
        self.original = places.examples / name
        self.folder = places.build / name
        if not (self.original / f"{name}.cc").exists():
            raise RuntimeError(f"{self.original} has no {name}.cc. Install libdeal.ii-doc, or name "
                               "the folder of deal.II's tutorials with --examples.")
        code = edited(without_comments(self.read(f"{name}.cc")), setting)
        self.before = formatted(code)
        self.after = formatted(edited(code, opening))

    def read(self, name: str) -> str:
        """One of the tutorial's own files."""
        return (self.original / name).read_text()

    def lines_added(self) -> int:
        """A changed line counts as an added one."""
        matcher = difflib.SequenceMatcher(None, self.before.splitlines(), self.after.splitlines(),
                                          autojunk=False)
        return sum(end - start for kind, _, _, start, end in matcher.get_opcodes()
                   if kind != "equal")

    def build(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        namespace = find(r"\nnamespace (\w+)", self.before, 0)[1]
        renamed = f"#define {namespace} Opened\n{self.after}"
        for name, code in (("before.cc", self.before), ("after.cc", renamed)):
            file = self.folder / name
            if not file.exists() or file.read_text() != code:
                file.write_text(code)
        launcher = ["-DCMAKE_CXX_COMPILER_LAUNCHER=ccache"] if shutil.which("ccache") else []
        self.call("configure", self.folder,
                  ["cmake", "-S", str(HERE), "-B", "cmake", "-Uanechoic_DIR", *launcher,
                   f"-DCMAKE_PREFIX_PATH={self.prefix}", f"-DTUTORIAL_FOLDER={self.folder}"], {})
        self.call("compile", self.folder, ["cmake", "--build", "cmake"], {})

    def run(self, label: str, numbers: Mapping[str, float], *, is_open: bool = False,
            files: Mapping[str, str] | None = None, arguments: Sequence[str] = ()) -> Field:
        """Runs in a folder with these files. stock::number() reads the numbers."""
        folder = self.folder / label
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        for name, text in (files or {}).items():
            (folder / name).write_text(text)
        environment = {f"STOCK_{name}": str(float(value))
                       for name, value in (*numbers.items(), ("is_open", is_open))}
        self.call(label, folder, [str(self.folder / "cmake/tutorial"), *arguments],
                  {**environment, "DEAL_II_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"})
        keys = np.loadtxt(folder / "points.txt", dtype=np.int64)
        values = np.fromfile(folder / "values.bin").reshape(-1, len(keys))
        (folder / "values.bin").unlink()
        return Field.sorted(keys, values)

    def cells(self, label: str) -> int:
        """In the mesh of an earlier run."""
        return int((self.folder / label / "cells.txt").read_text())

    def call(self, label: str, folder: Path, command: list[str],
             environment: Mapping[str, str]) -> None:
        start = time.monotonic()
        log = folder / f"{label}.log"
        with log.open("w") as stream:
            status = subprocess.call(command, cwd=folder, env={**os.environ, **environment},
                                     stdout=stream, stderr=subprocess.STDOUT)
        if status != 0:
            ending = "\n".join(log.read_text().splitlines()[-20:])
            raise RuntimeError(f"'{label}' failed with status {status}. {log} ends:\n{ending}")
        print(f"{self.name}: {label} took {time.monotonic() - start:.0f} s", file=sys.stderr)
