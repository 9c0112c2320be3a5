"""The experiments of Frenander and Nordström."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from frames import HERE
from paper_cases import Snapshot, compare, history, print_table, snapshots

Solution = Callable[[Snapshot], Any]
ORDERS = (2, 4, 6, 8)


def sine(frame: Snapshot) -> Any:
    return np.sin(2 * np.pi * (frame.x - frame.time))


def plane_wave(frame: Snapshot) -> Any:
    return np.sin(2 * np.pi * (frame.x + frame.y - (1 + np.sqrt(2)) * frame.time)) / np.sqrt(2)


def error(frame: Snapshot, exact: Solution) -> float:
    return float(np.sqrt(np.mean((frame.value - exact(frame)) ** 2)))


def final_error(case: str, cells: int, *keys: str) -> float:
    return error(snapshots(f"frenander-{case}", 1, "End time=1", f"Mesh/Cells={cells}", *keys)[-1],
                 sine)


def print_table_4_1() -> None:
    def combined_error(cells: int, order: int) -> float:
        errors = compare("frenander-table-4.1", f"Mesh/Cells={cells}, {cells}",
                         f"Discretization/Order={order}")
        return float(np.sqrt(sum(errors[f"final_{field}"][0] ** 2 for field in "puv")))

    print_table(["intervals", "Order 2", "Order 4", "Order 6"],
                ([str(cells), *(combined_error(cells, order) for order in ORDERS[:3])]
                 for cells in (12, 20, 30, 40, 50, 80, 100)))


def print_rates() -> None:
    def rate(case: str, scheme: str, order: int) -> str:
        coarse, fine = (final_error(case, cells, f"Discretization/Time scheme={scheme}",
                                    f"Discretization/Order={order}",
                                    f"Discretization/Time step={1 / cells}") for cells in (40, 80))
        return f"{np.log2(coarse / fine):.1f}"

    print_table(["case", "Time scheme", *(f"Order {order}" for order in ORDERS)],
                ([case, scheme, *(rate(case, scheme, order) for order in ORDERS)]
                 for case in ("advection", "wave-error-bound") for scheme in ("sbp", "lobatto")))


def draw_errors(axes: Any, case: str, interval: float, exact: Solution,
                curves: dict[str, list[str]]) -> None:
    for label, keys in curves.items():
        frames = snapshots(f"frenander-{case}", interval, *keys)[1:]
        axes.semilogy([frame.time for frame in frames], [error(frame, exact) for frame in frames],
                      label=label)
    axes.set(title=case, xlabel="t", ylabel="rms error")


def with_and_without(zone: str) -> dict[str, list[str]]:
    return {"standard": [f"Relaxation/{zone}/Rate=0"], "multiple penalties": []}


def main() -> None:
    print_table_4_1()
    print_rates()
    figure, grid = plt.subplots(2, 4, figsize=(12, 5.6), layout="constrained")
    decay, order, speed, zone, square, windows, ends, bound = grid.flat
    draw_errors(decay, "faster-decay", 0.25, lambda frame: 1, with_and_without("observed"))
    draw_errors(square, "relaxation-2d", 0.1, plane_wave, with_and_without("zone"))
    draw_errors(windows, "assimilation", 0.25, sine, with_and_without("stations"))
    draw_errors(bound, "wave-error-bound", 0.35, sine,
                {f"{cells} intervals": [f"Mesh/Cells={cells}"] for cells in (20, 40, 80)})
    bound.set_ylim(bottom=1e-6)

    sizes = [20, 40, 80]
    for label, case in [("standard", "advection"), ("multiple penalties", "uniform-order")]:
        order.loglog(sizes, [final_error(case, cells, "Discretization/Time scheme=runge kutta",
                                         "Discretization/Time step=0.00125") for cells in sizes],
                     "o-", label=label)
    order.set(title="uniform-order", xlabel="intervals", ylabel="rms error")
    order.set_xticks(sizes, map(str, sizes))
    order.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)

    speeds: dict[str, list[str]] = {"standard": ["Relaxation/everywhere/Error speed=1"],
                                    "multiple penalties": []}
    for label, keys in speeds.items():
        last = snapshots("frenander-error-speed", 0.4, *keys)[-1]
        speed.plot(last.x, last.value, label=label)
    speed.set(title="error-speed", xlabel="x", ylabel="error at t = 0.4")

    for label, keys in with_and_without("zone").items():
        last = snapshots("frenander-absorbing-zone", 0.9, *keys)[-1]
        zone.plot(last.x, last.value, label=label)
    zone.set(title="absorbing-zone", xlabel="x", ylabel="error at t = 0.9")

    for name in ("reflecting", "exact"):
        ends.semilogy(*history("energy", f"frenander-wave-{name}"), label=name)
    ends.set(title="wave-reflecting, wave-exact", xlabel="t", ylabel="energy")

    for axes in (decay, ends, bound):
        axes.legend(fontsize=9)
    figure.savefig(HERE / "frenander.png", dpi=85)
