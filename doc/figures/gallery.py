"""Runs the cases of doc/gallery.md, draws each against its reference, and prints the differences.

Needs matplotlib, meshio and scipy.
"""

import json
import math
import runpy
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import references
from frames import HERE, ROOT, case_command, read, results_of

EXACT = runpy.run_path(str(ROOT / "tests/program/exact_waves.py"))
decibels = EXACT["decibels"]


def table(folder: Path, name: str) -> Any:
    return np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1, ndmin=2)


def spectra(folder: Path, name: str) -> tuple[Any, Any]:
    rows = table(folder, name)
    count = int(rows[:, 1].max()) + 1
    return rows[::count, 0], (rows[:, 2] + 1j * rows[:, 3]).reshape(-1, count)


def say(title: str, differences: Any) -> None:
    print(f"  {title}: at most {np.abs(differences).max():.2g}, "
          f"rms {np.sqrt(np.mean(np.abs(differences)**2)):.2g}")


def draw_map(axes: Any, folder: Path, field: str, label: str, low: float, high: float) -> None:
    frame = read(folder / "maps.0.0.vtu")
    quads = frame.quads[frame.fields["layer"][frame.quads[:, 0]] == 0]
    image = axes.tripcolor(*frame.points[:, :2].T, np.vstack([quads[:, :3], quads[:, [0, 2, 3]]]),
                           frame.fields[field], shading="gouraud", vmin=low, vmax=high)
    shown = frame.points[quads.ravel()]
    axes.set(aspect="equal", xlim=(shown[:, 0].min(), shown[:, 0].max()),
             ylim=(shown[:, 1].min(), shown[:, 1].max()), xlabel="x in m")
    plt.colorbar(image, label=label, location="bottom", shrink=0.7)


def muffler(folder: Path, figure: Any) -> None:
    axes = figure.subplots()
    rigid = ["Boundaries/liner/Condition=wall", "Boundaries/liner/Flow resistivity=",
             "Boundaries/liner/Thickness=", "End time=0.1", "Output/Window=transient",
             "Output/Frequencies=line(20; 1900; 95)"]
    with results_of(*case_command("muffler.prm", *rigid)) as bare:
        runs = {"lined": table(folder, "transmission_loss"),
                "rigid": table(bare, "transmission_loss")}
    for name, rows in runs.items():
        f, loss = rows.T
        exact = np.array([EXACT["chamber_loss"](
            2 * np.pi * frequency / 343, 0.4, 0.1, 0.025,
            (name == "lined") / EXACT["miki_impedance"](frequency, 15000, 0.025))
            for frequency in f[::3]])
        axes.plot(f, loss, label=name)
        axes.plot(f[::3], exact, "k.", markersize=3)
        say(f"{name}, in dB", loss[::3] - exact)
    axes.set(xlabel="frequency in Hz", ylabel="transmission loss in dB")
    axes.legend()


def barrier(folder: Path, figure: Any) -> None:
    left, right = figure.subplots(1, 2, width_ratios=[1.4, 1])
    draw_map(left, folder, "level", "level in dB", 60, 100)
    left.plot([0, 0], [0, 3], "w")
    f, transfer = spectra(folder, "transfer")
    receivers = np.c_[[4, 8, 12, 16], [1.5] * 4]
    free = np.array([1.2 * 343 * EXACT["green"](2, 2 * np.pi * frequency / 343,
                                                np.hypot(receivers[:, 0] + 5, 1))
                     for frequency in f])
    chosen = np.flatnonzero(f <= 300)[::5]
    exact = []
    for frequency in f[chosen]:
        k = 2 * np.pi * frequency / 343
        solver = references.Helmholtz(
            k, 0.025, (-6, 17, 0, 4), lambda x, y: y > 0,
            lambda x, y: (np.abs(y) < 1e-6) / EXACT["miki_impedance"](frequency, 2e5),
            lambda x, y: (np.abs(x) < 1e-6) & (y < 3))
        field = solver.solve(-1j * k * 1.2 * 343 * solver.delta(-5, 0.5))
        exact.append(solver.at(field, receivers))
    for i in (0, 3):
        right.plot(f, decibels(transfer / free)[:, i], label=f"{receivers[i, 0]:g} m behind")
        right.plot(f[chosen], decibels(exact / free[chosen])[:, i], "k.")
    right.set(xlabel="frequency in Hz", ylabel="level over the free field in dB")
    right.legend()
    say("in dB", decibels(transfer[chosen] / exact))
    with results_of(*case_command("barrier.prm", "Boundaries/ground/Condition=wall",
                                  "Boundaries/ground/Flow resistivity=")) as hard:
        transfer = spectra(hard, "transfer")[1] / (1.2 * 343)
    paths = np.array([[sum(EXACT["macdonald"](2 * np.pi * frequency / 343, (-5, a * 0.5 - 3),
                                              (x, b * y - 3)) for a in (-1, 1) for b in (-1, 1))
                       for x, y in receivers] for frequency in f])
    for centre in (63, 125, 250):
        band = np.abs(np.log2(f / centre)) < 0.5
        say(f"hard ground, Macdonald, {centre} Hz, in dB",
            decibels(np.linalg.norm(transfer[band], axis=0) / np.linalg.norm(paths[band], axis=0)))


def unflanged_pipe(folder: Path, figure: Any) -> None:
    left = figure.add_subplot(1, 2, 1)
    f, _, _, magnitude = table(folder, "port_reflection").T
    ka = 2 * np.pi * f / 343 * 0.05
    exact = [EXACT["levine_schwinger"](value) for value in ka]
    left.plot(ka, magnitude)
    left.plot(ka, exact, "k.")
    left.set(xlabel="ka", ylabel="reflection")
    say("reflection", magnitude - exact)
    right = figure.add_subplot(1, 2, 2, projection="polar")
    amplitudes = spectra(folder, "directivity")[1]
    for i in (4, 9, 19, 29):
        right.plot(np.radians(np.linspace(0, 150, 76)), decibels(amplitudes[i] / amplitudes[i, 0]),
                   label=f"ka = {ka[i]:.1f}")
    right.set(thetamax=150, ylim=(-30, 1), yticks=[-20, -10, 0], title="directivity in dB")
    right.legend(loc="lower left", fontsize=8)
    # The gain on the axis is (ka)^2 / (1 - R^2), so the pressure there is that of a piston.
    incident = 2 / 0.01 * np.sqrt(np.pi) * 1.5e-4 * np.exp(-(np.pi * f * 1.5e-4)**2)
    say("on the axis, in dB", decibels(amplitudes[:, 0] / (incident * ka * 0.05 / 20)))


def room(folder: Path, figure: Any) -> None:
    axes = figure.subplots()
    f, transfer = spectra(folder, "transfer")
    hard = (1 - 0.95**0.5) / (1 + 0.95**0.5)
    exact = 1.2 * 343 * np.array([references.room(
        2 * np.pi * frequency / 343, (4.8, 3.6, 2.7),
        [(hard, hard), (hard, hard), (hard, 1 / EXACT["miki_impedance"](frequency, 1e4, 0.1))],
        (0.4, 0.5, 0.45), np.array([(3.5, 1.5, 1.2), (4.4, 3.1, 1.6)])) for frequency in f[::4]])
    for seat in (0, 1):
        axes.plot(f, decibels(transfer[:, seat]), label=f"seat {seat}")
    axes.plot(f[::4], decibels(exact), "k.", markersize=3)
    axes.set(xlabel="frequency in Hz", ylabel="gain in dB re 1 Pa s/m³")
    axes.legend()
    say("in dB", decibels(transfer[::4] / exact))


def harbour_sea(folder: Path, figure: Any) -> None:
    left, right = figure.subplots(1, 2)
    draw_map(left, folder, "significant_height", "Hs in m", 0, 0.42)
    statistics = table(folder, "statistics")
    left.plot(*statistics[:, 1:3].T, "w.", markersize=3)
    ratios = np.linspace(0.6, 2.5, 39)
    energies = (ratios**-5 * np.exp(-1.25 / ratios**4)
                * 3.3**np.exp(-((ratios - 1) / np.where(ratios < 1, 0.07, 0.09))**2 / 2))
    turns = np.radians(np.linspace(-48, 48, 17))
    spread = np.cos(turns / 2)**(4 / np.radians(15)**2 - 2)
    variance = np.zeros(len(statistics))
    for ratio, energy in zip(ratios, energies / energies.sum()):
        k = 2 * np.pi * ratio / 20 / np.sqrt(9.81 * 8)
        solver = references.Helmholtz(
            k, 2, (-300, 300, -280, 200),
            lambda x, y: ((y > 0) | ((np.abs(x) < 40) & (y > -280))
                          | ((np.abs(x - 80) < 200) & (np.abs(y + 160) < 120))),
            lambda x, y: (y < -0.5) / 3)
        for angle, share in zip(turns - np.radians(70), spread / spread.sum()):
            at_sea = (2 * np.exp(-1j * k * np.cos(angle) * solver.x)
                      * np.cos(k * np.sin(angle) * solver.y))
            # The wave and its image solve the equations at sea, except at the entrance.
            load = -np.sign(solver.y) * at_sea * (np.abs(solver.y) < 2) * (np.abs(solver.x) < 40)
            total = at_sea * (solver.y > 0) + solver.solve(-load)
            variance += energy * share * np.abs(solver.at(total, statistics[:, 1:3]))**2
    right.plot(statistics[:, 7], "o", markerfacecolor="none", label="Anechoic")
    right.plot(0.2 * np.sqrt(variance), "k.", label="reference")
    right.set(xlabel="probe", ylabel="Hs in m", ylim=(0, None))
    right.legend()
    say("relative", statistics[:, 7] / (0.2 * np.sqrt(variance)) - 1)


def tidal_river(folder: Path, figure: Any) -> None:
    axes = figure.subplots()
    rows = table(folder, "probes")
    places = np.linspace(0, 30000, 4)
    exact = references.tidal_river(rows[:, 0], places, 30000, lambda x: 3 + 1e-4 * x, 0.025, 1.5,
                                   lambda time: math.sin(2 * np.pi * time / 44712))
    late = rows[:, 0] >= 89424
    axes.plot(rows[late, 0] / 3600, rows[late, 1::3], label=[f"{x / 1000:g} km" for x in places])
    axes.plot(rows[late, 0][::5] / 3600, exact[late][::5], "k.", markersize=3)
    axes.set(xlabel="time in h", ylabel="elevation in m")
    axes.legend(loc="lower right")
    say("in m", (rows[:, 1::3] - exact)[late])


CASES: dict[str, Callable[[Path, Any], None]] = {
    "muffler": muffler, "barrier": barrier, "unflanged-pipe": unflanged_pipe, "room": room,
    "harbour-sea": harbour_sea, "tidal-river": tidal_river}

if __name__ == "__main__":
    for case in sys.argv[1:] or CASES:
        with results_of(*case_command(f"{case}.prm")) as results:
            summary = json.loads((results / "summary.json").read_text())
            print(f"{case}: {summary['dofs']} DoFs, {summary['seconds']['total']:.1f} s, "
                  f"echo {summary['echo']['measured']}")
            picture = plt.figure(figsize=(9, 3.6), layout="constrained")
            CASES[case](results, picture)
            picture.savefig(HERE / f"{case}.png", dpi=90)
