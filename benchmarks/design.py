"""The time that the prediction and the design take."""

import os
import subprocess
import tempfile
import time

import program

CASES = ["pulse.prm", "pulse-3d.prm", "pulse-over-wall.prm", "duct.prm", "cylinder.prm", "hump.prm",
         "harbour.prm"]


def best_seconds(*arguments: str) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        subprocess.run([program.BUILD / "anechoic", *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


def main() -> None:
    start_up = best_seconds("parameters")
    print(f"\n| seconds, beyond a start-up of {start_up:.2f} | `check` | `reflect` |")
    print("|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for case in CASES:
            path = os.path.join(program.BUILD.parent, "prm", case)
            times = [best_seconds(command, path, "--output", folder) - start_up
                     for command in ("check", "reflect")]
            print(f"| `{case}` | {times[0]:.2f} | {times[1]:.2f} |", flush=True)
