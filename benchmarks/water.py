"""The time that the shipped flume takes, and both of the tank's solvers beside interFoam."""

import openfoam_peer
import program

AIR = ["Medium/Air density=1.2", "Medium/Viscosity=1e-3", "Medium/Air viscosity=1.8e-5"]


def row(title: str, cells: int, incident: float, reflection: float, seconds: float,
        yardstick: float | None) -> None:
    speed = f"{yardstick / seconds:.1f}" if yardstick else "skipped"
    print(f"| {title} | {cells} | {incident / openfoam_peer.AMPLITUDE:.3f} | "
          f"{100 * reflection:.2g} % | {seconds:.1f} | {speed} |", flush=True)


def beside_interfoam() -> None:
    print("\n| solver | cells | amplitude over that asked | reflection | seconds | times as fast |"
          "\n" + "|---" * 6 + "|")
    yardstick = None
    if openfoam_peer.is_installed():
        incident, reflection, yardstick, cells = openfoam_peer.run()
        row("interFoam", cells, incident, reflection, yardstick, yardstick)
    else:
        print("| interFoam (Debian: openfoam) | not installed | | | | |")
    wave = [f"Boundaries/wave maker/Incoming amplitude={openfoam_peer.AMPLITUDE}",
            f"End time={openfoam_peer.N_PERIODS * openfoam_peer.PERIOD}",
            "Output/Probe interval=auto"]
    solvers: dict[str, list[str]] = {"two phases": AIR, "one phase": []}
    for title, keys in solvers.items():
        summary = program.best(wave + keys, case="flume.prm").summary
        row(title, summary["cells"], summary["reflection"]["incident_amplitude"],
            summary["reflection"]["coefficient"], summary["seconds"]["total"], yardstick)


def main() -> None:
    flume = program.run(["Output/Probe interval=auto"], case="flume.prm")
    print(f"\nprm/flume.prm: {flume.summary['steps']} steps with {flume.dofs} DoFs take "
          f"{flume.summary['seconds']['total']:.1f} s.")
    beside_interfoam()
