"""Runs the program and the tutorials in build/, and redraws the pictures, or those named.

Needs matplotlib and meshio. The pictures of doc/published.md come from papers.py.
"""

import sys
from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np

import aeolian_tone
import choosing
from frames import HERE, ROOT, Frame, case_command, draw, frame_at, read, results_of


def simulate(case: str, times: list[float], *keys: str) -> list[Frame]:
    with results_of(*case_command(case, *keys)) as folder:
        return [frame_at(folder, time) for time in times]


def pulse() -> None:
    times, limits = [0.6, 1.2, 2.0, 2.6], [0.2, 0.15, 0.05, 0.05]
    no_layer = ["Boundaries/far field/Layer=none", "Boundaries/far field/Width=auto"]
    rows: dict[str, list[str]] = {"characteristic condition alone": no_layer, "with the PML": []}
    figure, grid = plt.subplots(2, 4, figsize=(10, 5.3), layout="constrained")
    for row, (title, keys) in zip(grid, rows.items()):
        for axes, frame, limit in zip(row, simulate("pulse.prm", times, *keys), limits):
            draw(axes, frame, limit)
            axes.set(xlim=(-1.5, 1.5), ylim=(-1.5, 1.5), frame_on=False)
        row[0].set_ylabel(title)
    for axes, time, limit in zip(grid[0], times, limits):
        axes.set_title(f"t = {time}, colours ±{limit}", fontsize=10)
    figure.savefig(HERE / "pulse.png", dpi=90)


def cases() -> None:
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained",
                                         width_ratios=[1.67, 1])
    draw(left, simulate("pulse-over-wall.prm", [2])[0], 0.1)
    left.set_title("pulse-over-wall.prm, t = 2", fontsize=10)
    draw(right, simulate("cylinder.prm", [12])[0], 1.6)
    right.set_title("cylinder.prm, t = 12", fontsize=10)
    figure.savefig(HERE / "cases.png", dpi=90)


def water() -> None:
    figure, row = plt.subplots(1, 2, figsize=(10, 4.5), layout="constrained")
    for axes, (case, time, limit) in zip(row, [("hump.prm", 12, 0.08), ("harbour.prm", 450, 0.25)]):
        keys = [f"End time={time}", f"Output/Field interval={time}"]
        draw(axes, simulate(case, [time], *keys)[0], limit, "elevation")
        axes.set_title(f"{case}, t = {time} s, colours ±{limit} m", fontsize=10)
    figure.savefig(HERE / "water.png", dpi=90)


def tank() -> None:
    figure, axes = plt.subplots(figsize=(10, 2.2), layout="constrained")
    keys = ["End time=34", "Output/Field interval=34"]
    draw(axes, simulate("submerged-bar.prm", [34], *keys)[0], 0.03, "head")
    axes.set(aspect="auto", xlabel="x in m", ylabel="z in m")
    figure.savefig(HERE / "tank.png", dpi=90)


def dam_break() -> None:
    times = [0, 0.75, 1.75, 6]
    figure, column = plt.subplots(len(times), figsize=(8, 5), layout="constrained")
    for axes, time, frame in zip(column, times, simulate("dam-break.prm", times, "End time=6")):
        frame.fields["water"] = -frame.fields["water_fraction"]
        draw(axes, frame, 1.4, "water")
        axes.set(ylim=(-0.5, 0.9), ylabel=f"t = {time} s")
    figure.savefig(HERE / "dam-break.png", dpi=80)


def polygon(corners: int, radius: float) -> list[complex]:
    return list(radius * np.exp(2j * np.pi * np.arange(corners + 1) / corners))


def box(left: float, right: float, top: float) -> list[complex]:
    return [complex(x, y) for x, y in [(left, -top), (right, -top), (right, top), (left, top),
                                       (left, -top)]]


def tutorial(step: str, field: str, panels: list[tuple[str, str, float]],
             outline: list[complex] | None = None, height: float = 3.7) -> None:
    """Each panel has a file, a title and a limit for its colours. The outline is the region's."""
    region = np.array(outline or box(-1, 1, 1))
    figure, row = plt.subplots(1, len(panels), figsize=(3.5 * len(panels), height),
                               layout="constrained", sharex=True, sharey=True)
    with results_of(ROOT / "build/examples" / step / step) as folder:
        for axes, (name, title, limit) in zip(row, panels):
            draw(axes, read(folder / f"{name}.vtu"), limit, field)
            axes.plot(region.real, region.imag, "k--", linewidth=0.8)
            axes.set_title(title, fontsize=10)
    figure.savefig(ROOT / "examples" / step / f"{step}.png", dpi=90)


def step_5() -> None:
    figure, axes = plt.subplots(figsize=(6, 3), layout="constrained")
    with results_of(ROOT / "build/examples/step-5/step-5") as folder:
        for name in ("low-order", "exact"):
            x, error = np.loadtxt(folder / f"{name}.csv", delimiter=",", unpack=True)
            axes.semilogy(x, abs(error), label=name)
    axes.set(xlabel="x", ylabel="error in u")
    axes.legend()
    figure.savefig(ROOT / "examples/step-5/step-5.png", dpi=90)


def step_6() -> None:
    figure, axes = plt.subplots(figsize=(6, 3), layout="constrained")
    with results_of(ROOT / "build/examples/step-6/step-6") as folder:
        for name in ("sponge", "layer"):
            x, amplitude = np.loadtxt(folder / f"{name}.csv", delimiter=",", unpack=True)
            axes.plot(x, 1e3 * amplitude, label=name)
    axes.set(xlabel="x in m", ylabel="amplitude in mm", ylim=(8, 11))
    axes.legend()
    figure.savefig(ROOT / "examples/step-6/step-6.png", dpi=90)


def step_12() -> None:
    figure, (top, bottom) = plt.subplots(2, figsize=(8, 4.6), layout="constrained", sharex=True)
    for name in ("sponge", "layer"):
        with results_of(ROOT / "build/examples/step-12/step-12", name) as folder:
            x, amplitude = np.loadtxt(folder / f"{name}.csv", delimiter=",", unpack=True)
            frame = read(folder / f"{name}.vtu")
        bottom.plot(x, 1e3 * amplitude, label=name)
    draw(top, frame, 0.04, "u")
    top.tricontour(*frame.points[:, :2].T, frame.fields["phi"], levels=[0], colors="black",
                   linewidths=0.8)
    top.set(aspect="auto", ylabel="z in m", yticks=[-1, -0.5, 0, 0.5])
    top.set_title("horizontal velocity with the layer, colours ±0.04 m/s", fontsize=10)
    bottom.set(xlabel="x in m", ylabel="amplitude in mm", ylim=(9, 11), xticks=range(-5, 16, 5))
    bottom.legend()
    for axes in (top, bottom):
        for entrance in (0, 9.43):
            axes.axvline(entrance, color="black", linestyle="--", linewidth=0.8)
    figure.savefig(ROOT / "examples/step-12/step-12.png", dpi=90)


ECHOES = [("condition", "with the condition", 0.015), ("layer", "with the layer", 0.015)]
PICTURES: dict[str, Callable[[], None]] = {
    "pulse": pulse,
    "cases": cases,
    "choosing": choosing.main,
    "water": water,
    "tank": tank,
    "dam-break": dam_break,
    "aeolian-tone": aeolian_tone.main,
    "step-1": lambda: tutorial("step-1", "pressure", ECHOES),
    "step-2": lambda: tutorial("step-2", "pressure", [("order-0", "order 0", 0.03),
                                                      ("order-1", "order 1", 0.03)]),
    "step-3": lambda: tutorial("step-3", "u", [("pml-48", "t = 1.2", 0.1),
                                               ("al2-160", "t = 4, AL2", 0.02),
                                               ("pml-160", "t = 4, PML", 0.02)]),
    "step-4": lambda: tutorial("step-4", "X_2", ECHOES),
    "step-5": step_5,
    "step-6": step_6,
    "step-7": lambda: tutorial("step-7", "u", [("condition", "with the condition", 0.01),
                                               ("layer", "with the layer", 0.01)], polygon(90, 1)),
    "step-8": lambda: tutorial("step-8", "real", [("condition", "with the condition", 1),
                                                  ("layer", "with the layer", 1)], polygon(6, 1.2)),
    "step-9": lambda: tutorial("step-9", "error_0", [("condition", "with the condition, ±2", 2),
                                                     ("layer", "with the layer, ±0.004", 0.004)],
                               height=2.7),
    "step-10": lambda: tutorial("step-10", "v", [("plain", "plain outlet", 1),
                                                 ("zone", "with the zone", 1)], height=2.1),
    "step-11": lambda: tutorial("step-11", "pressure", [("layer", "the layer alone", 0.4),
                                                        ("fade", "with buffer and fade", 0.4)],
                                box(-3, 5, 3), height=2.4),
    "step-12": step_12,
}

if __name__ == "__main__":
    for picture in sys.argv[1:] or PICTURES:
        PICTURES[picture]()
