"""Runs the aeolian tone in a gas, with and without its layer, and draws and prints the results.

This takes two minutes on two cores.
"""

from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from frames import HERE, case_command, draw, frame_at, results_of

HALF_PERIOD = 2.7
FAR = "Boundaries/far field/"


def table(path: Path) -> Any:
    return np.genfromtxt(path, delimiter=",", names=True)


def report(title: str, folder: Path) -> None:
    """Over the last five periods of the lift, and the five before."""
    forces, probes = table(folder / "forces.csv"), table(folder / "probes.csv")
    mean_pressure = table(folder / "energy.csv")["mean_pressure"]
    time, lift = forces["time"], forces["fy_0"]
    rises = [np.interp(0, lift[i:i + 2], time[i:i + 2])
             for i in np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))]
    last = (time >= rises[-6]) & (time < rises[-1])
    before = (time >= rises[-11]) & (time < rises[-6])
    print(f"{title}: St {5 / (rises[-1] - rises[-6]):.4f}, drag",
          f"{2 * forces['fx_0'][last].mean():.3f}, lift {np.ptp(lift[last]):.3f}, sound",
          f"{np.ptp(probes['p_0'][last]) / 2:.5f}, mean pressure",
          f"{mean_pressure[before].mean():.5f} then {mean_pressure[last].mean():.5f}")


def main() -> None:
    figure, grid = plt.subplot_mosaic([["none", "pml"], ["mean", "mean"]], figsize=(9, 7),
                                      height_ratios=[2.2, 1], layout="constrained")
    runs: list[tuple[str, str, list[str]]] = [
        ("none", "condition alone", [FAR + "Layer=none", FAR + "Target reflection=none"]),
        ("pml", "with the PML", [])]
    for name, title, keys in runs:
        command = case_command("aeolian-tone-compressible.prm",
                               f"Output/Field interval={HALF_PERIOD}", *keys)
        with results_of(*command, ranks=2) as folder:
            report(title, folder)
            # Half a period apart, the steady pressure cancels and the tone adds up.
            frame = frame_at(folder, 55 * HALF_PERIOD)
            earlier = frame_at(folder, 54 * HALF_PERIOD)
            frame.fields["pressure"] = (frame.fields["pressure"] - earlier.fields["pressure"]) / 2
            draw(grid[name], frame, 0.02)
            grid[name].set(title=title, xlim=(-24, 24), ylim=(-24, 24), frame_on=False)
            energy = table(folder / "energy.csv")
            grid["mean"].plot(energy["time"], energy["mean_pressure"], label=title)
    grid["mean"].set(xlabel="time", ylabel="mean pressure", xlim=(0, 150))
    grid["mean"].legend()
    figure.savefig(HERE / "aeolian-tone.png", dpi=90)
