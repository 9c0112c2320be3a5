"""Storti's conditions and layers."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from frames import HERE
from paper_cases import compare, fate, history, print_table, results, rows_of, snapshots

EQUATIONS = ("water", "low-mach")
FAR = "Boundaries/far field/"
PULSES = {
    "the penalised condition": ["-condition"],
    "the slab": ["-slab"],
    "AL1, or ALHC": ["-al1"],
    "AL2": ["-al2"],
    "order 1, as published": ["-order-1", FAR + "Corner term=false", FAR + "Strength=0.5"],
    "order 1, with the corner term": ["-order-1"],
    "the characteristic condition": ["", FAR + "Layer=none"],
    "the default": [""],
}
PACKETS: dict[str, list[str]] = {
    "order 0": ["Order=0"],
    "order 2": [],
    "Pade form": ["Layer=pade", "Relaxation time=never", "Order=auto", "Family=auto"],
    "order 1 of AL1": ["Family=al1", "Order=1"],
}
ANGLES = [5, 7, 10, 14, 20]


def echo(case: str, *keys: str) -> float:
    return float(compare(case, *keys)["max_eta" if case.endswith("water") else "max_p"][0])


def print_pulses() -> None:
    print_table(["boundary", *EQUATIONS],
                ([label, *(echo(f"storti{method}-{name}", *keys) for name in EQUATIONS)]
                 for label, (method, *keys) in PULSES.items()))
    for name in EQUATIONS:
        print(f"Order 2 in {name}:", fate(f"storti-order-2-{name}", "End time=6"))


def print_order_1_in_flows() -> None:
    case = "storti-order-1-water"

    def row(flow: str) -> list[float | str]:
        moving = f"Medium/Mean flow={flow}"
        automatic = [f"{FAR}{key}=auto" for key in ("Layer", "Order", "Strength", "Width")]
        return [flow, echo(case, moving), fate(case, moving, "End time=1000"),
                echo(case, moving, *automatic)]

    print_table(["flow", "echo of order 1", "its energy near t = 1000", "echo of auto"],
                map(row, ["0.1, 0", "0.3, 0", "0.5, 0", "0.8, 0", "0.1, 0.1", "0.5, 0.3"]))


def draw_decay(axes: Any) -> None:
    def exact(kind: str, flow: float, time: Any) -> Any:
        wave = np.cos(np.pi * flow * time) * np.cos(np.pi * time)
        return np.exp(-time / 2) * (wave if kind == "wave" else 1)

    rows: list[list[float | str]] = []
    for kind in ("offset", "wave"):
        for name, flow, marker in [("water", 0.3, "o"), ("low-mach", 0, "x")]:
            frames = snapshots(f"storti-alhc-{kind}-{name}", 0.25)
            times = np.array([frame.time for frame in frames])
            values = np.array([np.interp(0, frame.x, frame.value) for frame in frames])
            values /= values[0]
            dense = np.linspace(0, times[-1], 400)
            axes.plot(dense, exact(kind, flow, dense), "k", linewidth=0.6)
            axes.plot(times, values, marker, markersize=4, label=f"{kind}, {name}")
            rows.append([f"{kind}, {name}", abs(values - exact(kind, flow, times)).max()])
    print_table(["decay in ALHC", "largest error"], rows)
    axes.set(xlabel="t", ylabel="value at x = 0, over its start", title="decay in ALHC")
    axes.legend(fontsize=9)


def simulated_reflection(keys: list[str], angle: float) -> float:
    sine = np.sin(np.radians(angle))
    time, pressure, *_ = history(
        "probes", "storti-oblique-packet", *keys, f"Mesh/Upper corner=0, {0.5 / sine}",
        "Boundaries/source/Incoming pressure="
        f"exp(-((t - 6)/1.5)^2)*sin(2*pi*t)*cos(2*pi*{sine}*y)")
    terms = pressure * np.exp(2j * np.pi * time)
    return float(abs(terms[time >= 12].sum() / terms[time < 12].sum()))


def predicted_reflections(keys: list[str]) -> list[float]:
    with results("reflect", "storti-oblique-packet", keys, "--continuous", "--frequencies", "1",
                 "--angles", ",".join(map(str, ANGLES))) as folder:
        return [float(row["reflection"]) for row in rows_of(folder / "reflection.csv")
                if row["boundary"].startswith("layer")]


def draw_angles(axes: Any) -> None:
    def power(values: list[float]) -> str:
        return f"{np.polyfit(np.log(ANGLES), np.log(values), 1)[0]:.1f}"

    rows: list[list[float | str]] = []
    for label, model in PACKETS.items():
        keys = [f"Boundaries/layer/{key}" for key in model]
        simulated = [simulated_reflection(keys, angle) for angle in ANGLES]
        predicted = predicted_reflections(keys)
        points, = axes.loglog(ANGLES, simulated, "o", label=label)
        axes.loglog(ANGLES, predicted, color=points.get_color())
        rows.append([label, "simulated", *simulated, power(simulated)])
        rows.append(["", "reflect", *predicted, power(predicted)])
    print_table(["layer", "", *map(str, ANGLES), "power"], rows)
    axes.set(xlabel="angle in degrees", ylabel="reflection", title="reflection against the angle")
    axes.set_xticks(ANGLES, map(str, ANGLES))
    axes.tick_params(axis="x", which="minor", bottom=False, labelbottom=False)
    axes.legend(fontsize=9)


def main() -> None:
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    draw_decay(left)
    draw_angles(right)
    figure.savefig(HERE / "storti.png", dpi=90)
    print_pulses()
    print_order_1_in_flows()
