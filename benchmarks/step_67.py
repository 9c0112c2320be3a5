"""The speed of deal.II's tutorial step-67, the yardstick for the solver's."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path


def find_source() -> Path | None:
    """The tutorial's folder, if deal.II's examples are installed."""
    candidates = [Path("/usr/share/doc/libdeal.ii-doc/examples/step-67"),
                  Path(os.environ.get("DEAL_II_DIR", "/usr"), "examples/step-67")]
    return next((folder for folder in candidates if (folder / "step-67.cc").exists()), None)


def build(source: Path, folder: Path) -> None:
    """Builds it for this processor, with a run of a few seconds and no output on the way."""
    shutil.copytree(source, folder, dirs_exist_ok=True)
    program = folder / "step-67.cc"
    text = program.read_text()
    for constant, value in (("final_time", 1), ("output_tick", 10)):
        text = re.sub(rf"(double\s+{constant}\s*=)[^;]*", rf"\1 {value}", text)
    program.write_text(text)
    for arguments in (["-DCMAKE_BUILD_TYPE=Release", "-DCMAKE_CXX_FLAGS=-march=native", "."],
                      ["--build", "."]):
        subprocess.run(["cmake", *arguments], cwd=folder, stdout=sys.stderr, check=True)


def rate(folder: Path) -> float | None:
    """DoF-stages a second on one core; None if the tutorial is not installed."""
    if not (folder / "step-67").exists():
        source = find_source()
        if source is None:
            return None
        build(source, folder)
    log = subprocess.check_output([folder / "step-67"], cwd=folder, text=True)

    def number_after(label: str) -> float:
        match = re.search(label + r"([\d.,e+]+)", log)
        if match is None:
            raise RuntimeError(f"step-67 printed no '{label}':\n{log}")
        return float(match.group(1).replace(",", ""))

    return (number_after(r"degrees of freedom: ") * number_after(r"rk_stage - integrals[^|]*\| *")
            / number_after(r"rk time stepping total *\| *\d+ *\| *"))
