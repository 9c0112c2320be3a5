"""Prints, for each of deal.II's tutorials, the lines that open its boundary and its echo."""

import argparse
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import step_23, step_24, step_29, step_33, step_35, step_67, step_81
from .program import Places, Program
from .result import Result

ROOT = Path(__file__).resolve().parents[2]
TUTORIALS = {"step-23": step_23, "step-24": step_24, "step-29": step_29, "step-33": step_33,
             "step-35": step_35, "step-67": step_67, "step-81": step_81}
MOST_LINES = 30


def parse_arguments() -> argparse.Namespace:
    examples = Path(os.environ.get("DEAL_II_DIR", "/usr"), "examples")
    parser = argparse.ArgumentParser(prog="scripts/stock-tutorials", description=__doc__)
    parser.add_argument("tutorials", nargs="*", choices=[*TUTORIALS, "all"], default="all")
    parser.add_argument("--prefix", type=Path,
                        help="an installed Anechoic; by default this one is built")
    parser.add_argument("--build", type=Path, default=ROOT / "build/stock",
                        help="where the tutorials are built and run (default: build/stock)")
    parser.add_argument("--examples", type=Path, help="the folder of deal.II's tutorials",
                        default=examples if examples.is_dir()
                        else "/usr/share/doc/libdeal.ii-doc/examples")
    parser.add_argument("--jobs", type=int, choices=range(1, len(TUTORIALS) + 1),
                        default=min(os.cpu_count() or 1, 2),
                        help="tutorials at a time, of which each takes up to 3 GB (default: 2)")
    return parser.parse_args()


def install_library(prefix: Path) -> Path:
    subprocess.run([ROOT / "scripts/build", "anechoic_program"], check=True)
    subprocess.run(["cmake", "--install", ROOT / "build", "--prefix", prefix],
                   stdout=subprocess.DEVNULL, check=True)
    return prefix


def open_and_measure(name: str, places: Places) -> tuple[Program, Result]:
    tutorial = TUTORIALS[name]
    program = Program(name, places, tutorial.SETTING, tutorial.OPENING)
    program.build()
    return program, tutorial.measure(program)


def main() -> None:
    arguments = parse_arguments()
    build = arguments.build.resolve()
    prefix = arguments.prefix or install_library(build / "prefix")
    places = Places(arguments.examples, prefix.resolve(), build)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        # The slowest tutorials are among the last, and should not run alone at the end.
        jobs = {name: pool.submit(open_and_measure, name, places) for name in reversed(TUTORIALS)
                if "all" in arguments.tutorials or name in arguments.tutorials}

    print("| tutorial | lines added | echo before | echo after |\n|---|---|---|---|")
    growths: list[str] = []
    remarks: list[str] = []
    failures: list[str] = []
    for name, job in sorted(jobs.items()):
        try:
            program, result = job.result()
        except (RuntimeError, OSError) as error:
            failures.append(f"{name}: {error}")
            continue
        lines = program.lines_added()
        growths.append(f"{program.cells('after') / program.cells('before'):.1f} in {name}")
        print(f"| {name} | {lines} | {result.before:.1e} | {result.after:.1e} |")
        remarks += result.remarks
        failures += [f"{name}: {miss}" for miss in result.misses()]
        if lines > MOST_LINES:
            failures.append(f"{name}: {lines} lines are added, and the target is {MOST_LINES}.")
    if growths:
        remarks.append(f"The layers multiply the number of cells by {', '.join(growths)}.")
    for remark in remarks:
        print(f"\n{remark}")
    if failures:
        sys.exit("\n".join(failures))


if __name__ == "__main__":
    main()
