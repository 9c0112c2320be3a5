"""The time that the shipped flume takes."""

import program


def main() -> None:
    flume = program.run(["Output/Probe interval=auto"], case="flume.prm")
    print(f"\nprm/flume.prm: {flume.summary['steps']} steps with {flume.dofs} DoFs take "
          f"{flume.summary['seconds']['total']:.1f} s.")
