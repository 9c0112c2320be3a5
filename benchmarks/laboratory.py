"""The composite beach and the submerged bar, against their laboratory data."""

import argparse
import bisect
import cmath
import math
import subprocess
import sys
import tempfile
from pathlib import Path

from program import BUILD

Table = list[list[float]]
PERIOD = 2.857


def read_table(path: Path) -> Table:
    """The rows that hold only numbers."""
    if not path.is_file():
        sys.exit(f"{path} is missing. doc/laboratory.md says where to get it.")
    rows = []
    for line in path.read_text().splitlines():
        try:
            rows.append([float(word) for word in line.replace(",", " ").split()])
        except ValueError:
            continue
    return [row for row in rows if row]


def simulate(case: str, keys: list[str]) -> Table:
    with tempfile.TemporaryDirectory() as folder:
        command = [str(BUILD / "anechoic"), str(BUILD.parent / "prm" / case), "--output", folder]
        keys = ["Output/Field interval=never", *keys]
        status = subprocess.call(command + [word for key in keys for word in ("--set", key)])
        if status != 0:
            sys.exit(status)
        return read_table(Path(folder, "probes.csv"))


def beach_peaks(record: Table, scale: float, keys: list[str]) -> list[float]:
    """At G5 to G10 and the wall. A small scale on the wave makes the run linear."""
    start = record[0][0]
    with tempfile.NamedTemporaryFile("w") as file:
        # After 275 s, G4 reads the wave that returns.
        file.writelines(f"{row[0] - start}, {scale * row[1] if row[0] <= 275 else 0}\n"
                        for row in record)
        file.flush()
        probes = simulate("composite-beach.prm", [
            "Boundaries/sea/Incoming elevation=", f"Boundaries/sea/Incoming file={file.name}",
            f"End time={record[-1][0] - start}", *keys])
    return [max(row[1 + 2 * gauge] for row in probes) / scale for gauge in range(1, 8)]


def beach(data: Path, keys: list[str]) -> bool:
    measured = read_table(data / "composite_beach/ts3a.txt")
    theory = read_table(data / "composite_beach/ts3a_analytical.txt")
    rows = {"linear theory": [max(row[column] for row in theory) for column in range(2, 9)],
            "a thousandth of the wave, scaled up": beach_peaks(measured, 1e-3, keys),
            "measured": [max(row[column] for row in measured) for column in range(2, 8)],
            "the whole wave": beach_peaks(measured, 1, keys)}
    print("\n| peak in mm | G5 | G6 | G7 | G8 | G9 | G10 | wall |\n" + "|---" * 8 + "|")
    for title, peaks in rows.items():
        print(f"| {title} |" + "".join(f" {1e3 * peak:.2f} |" for peak in peaks))
    worst = max(abs(ours / exact - 1) for exact, ours in zip(*list(rows.values())[:2]))
    print(f"\nThe linear run is within {100 * worst:.1f} % of the theory.")
    return bool(worst < 0.05)


def last_periods(table: Table, column: int, delay: float = 0) -> list[float]:
    """Four of them that end this long before the table does, at 100 times each and without the
    mean."""
    times = [row[0] for row in table]
    values = []
    for sample in range(400):
        time = times[-1] - delay - PERIOD * (400 - sample) / 100
        i = bisect.bisect(times, time)
        weight = (time - times[i - 1]) / (times[i] - times[i - 1])
        values.append((1 - weight) * table[i - 1][column] + weight * table[i][column])
    mean = sum(values) / len(values)
    return [value - mean for value in values]


def harmonic(values: list[float], n: int) -> complex:
    return sum(value * cmath.exp(2j * math.pi * n * sample / 100)
               for sample, value in enumerate(values)) * 2 / len(values)


def bar(data: Path, keys: list[str]) -> bool:
    laboratory = read_table(data / "dingemans_bar/Dingemans.csv")
    probes = simulate("submerged-bar.prm", keys)
    # One shift in time, from the first gauge, serves all.
    lag = harmonic(last_periods(laboratory, 1), 1) / harmonic(last_periods(probes, 1), 1)
    delay = cmath.phase(lag) / (2 * math.pi) % 1 * PERIOD
    print("\n| gauge | harmonics in mm, measured | computed | phase errors in degrees | rms error |"
          "\n" + "|---" * 5 + "|")
    worst = 0.0
    for gauge in range(6):
        theirs = last_periods(laboratory, 1 + gauge)
        ours = last_periods(probes, 1 + 3 * gauge, delay)
        pairs = [(harmonic(theirs, n), harmonic(ours, n)) for n in (1, 2, 3)]
        worst = max(worst, *(abs(abs(a) - abs(b)) for a, b in pairs))
        columns = [", ".join(f"{1e3 * abs(pair[i]):.1f}" for pair in pairs) for i in (0, 1)]
        columns.append(", ".join(f"{math.degrees(cmath.phase(b / a)):.0f}"
                                 for a, b in pairs if abs(a) > 2e-3))
        error = math.dist(theirs, ours) / math.hypot(*theirs)
        print(f"| {gauge + 1} | {' | '.join(columns)} | {100 * error:.0f} % |")
    print(f"\nThe harmonics are within {1e3 * worst:.1f} mm.")
    return worst < 3.5e-3


def main() -> None:
    experiments = {"beach": beach, "bar": bar}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds composite_beach/ and dingemans_bar/")
    parser.add_argument("experiment", nargs="?", choices=list(experiments))
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    arguments = parser.parse_args()
    agrees = [experiment(arguments.data, arguments.set) for name, experiment in experiments.items()
              if arguments.experiment in (None, name)]
    sys.exit(0 if all(agrees) else "The results miss their tolerance.")


if __name__ == "__main__":
    main()
