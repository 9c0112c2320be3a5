"""Runs random cases, and checks the echo meter and the warnings against `compare`.

Usage: campaign.py [--first SEED] [--count N] [--jobs N]
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import program
from random_cases import random_case

# Below this, compare measures the echo of its own reference, or rounding.
LEAST_ECHO = 1e-10


@dataclass
class Outcome:
    seed: int
    traits: str
    target: float
    truth: float
    predicted: float | None
    measured: float | None
    warnings: list[str]

    @property
    def warns_of_echo(self) -> bool:
        return any("target" in warning.lower() for warning in self.warnings)

    @property
    def misses_silently(self) -> bool:
        return self.truth > 2 * self.target and not self.warns_of_echo

    @property
    def alarms_falsely(self) -> bool:
        return self.truth <= self.target and self.warns_of_echo

    @property
    def ratio(self) -> float | None:
        """The meter's reading over that of compare."""
        if self.measured is None:
            return None
        return max(self.measured, LEAST_ECHO) / max(self.truth, LEAST_ECHO)

    def __str__(self) -> str:
        figures = [self.target, self.predicted, self.measured, self.truth]
        verdict = ("SILENT MISS" if self.misses_silently else "FALSE ALARM" if self.alarms_falsely
                   else "warns" if self.warns_of_echo else "")
        cells = [str(self.seed), self.traits, *("" if x is None else f"{x:.1e}" for x in figures),
                 "" if self.ratio is None else f"{self.ratio:.2f}", verdict]
        return f"| {' | '.join(cells)} |"


def run_in(folder: str, command: str, keys: list[str]) -> None:
    words = [word for key in keys for word in ("--set", key)]
    executable = os.environ.get("ANECHOIC", str(program.BUILD / "anechoic"))
    # Open MPI processes that start together race for one folder in the temporary one.
    result = subprocess.run([executable, command, os.devnull, "--output", folder, *words],
                            capture_output=True, text=True, env={**os.environ, "TMPDIR": folder})
    if result.returncode != 0:
        raise RuntimeError(f"{command} failed with {keys}:\n{result.stderr}")


def measured_and_true(keys: list[str], of_compare: list[str]) -> tuple[program.Run, float]:
    """A run of the case, and the max_p that compare finds."""
    with tempfile.TemporaryDirectory() as folder:
        run_in(folder, "run", keys)
        summary = json.loads(Path(folder, "summary.json").read_text())
        run_in(folder, "compare", keys + of_compare)
        names, values = Path(folder, "comparison.csv").read_text().splitlines()
    column = next(i for i, name in enumerate(names.split(",")) if name.startswith("max_"))
    return program.Run(summary, 0, []), float(values.split(",")[column])


def outcome_of(seed: int) -> Outcome:
    case = random_case(seed)
    run, truth = measured_and_true(case.keys, [])
    echo = run.summary["echo"]
    return Outcome(seed, ", ".join(case.traits), case.target, truth, echo["predicted"],
                   echo["measured"], run.summary["warnings"])


def conclude(outcomes: list[Outcome]) -> bool:
    """Prints the totals, and returns whether they keep the manual's promises."""
    ratios = [outcome.ratio for outcome in outcomes if outcome.ratio is not None]
    near = sum(0.3 <= ratio <= 5 for ratio in ratios)
    silent = sum(outcome.misses_silently for outcome in outcomes)
    false = sum(outcome.alarms_falsely for outcome in outcomes)
    print(f"\n{len(outcomes)} cases: {sum(o.truth <= o.target for o in outcomes)} meet the target, "
          f"{silent} miss it by over 2 with no warning, and {false} end on a false alarm.\n"
          f"The meter covers {len(ratios)}, and reads 0.3 to 5 times compare in {near}: at least "
          f"{min(ratios):.2f}, in the median {statistics.median(ratios):.2f}, and at most "
          f"{max(ratios):.2f}.")
    return silent == 0 and near >= 0.9 * len(ratios) and false <= 0.05 * len(outcomes)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    print("| seed | case | target | predicted | measured | compare | ratio | verdict |")
    print("|---|---|---|---|---|---|---|---|")
    outcomes = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for outcome in pool.map(outcome_of, range(options.first, options.first + options.count)):
            print(outcome, flush=True)
            outcomes.append(outcome)
    return 0 if conclude(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
