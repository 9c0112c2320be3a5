"""What a rank sends, as counted by Open MPI's monitoring."""

import tempfile
from pathlib import Path

import program
from program import CLOSED, WAVY


def traffic(keys: list[str]) -> tuple[int, int, int, program.Run] | None:
    """The bytes and messages that the first of two ranks sends, and its collective messages."""
    with tempfile.TemporaryDirectory() as folder:
        monitoring = {"enable": "2", "enable_output": "3", "filename": f"{folder}/sent"}
        result = program.run(keys, ranks=2, variables={
            f"OMPI_MCA_pml_monitoring_{name}": value for name, value in monitoring.items()})
        profile = Path(folder, "sent.0.prof")
        if not profile.exists():
            return None
        # Each row is a kind, two ranks, "N bytes" and "N msgs sent".
        rows = {tuple(words[:3]): words
                for words in map(str.split, profile.read_text().splitlines())}
    direct, collective = rows["E", "0", "1"], rows["C", "0", "1"]
    return int(direct[3]), int(direct[5]), int(collective[5]), result


def main() -> None:
    print("\n| sent by one of two ranks | bytes a face and stage | messages a stage "
          "| collectives a step |\n|---|---|---|---|")
    # With a power of two, the ranks meet in one plane.
    for dimension, degree, cells in ((2, 5, 64), (3, 4, 16)):
        keys = [*WAVY, *CLOSED, f"Dimension={dimension}", f"Discretization/Degree={degree}",
                "Mesh/Cells=" + ", ".join([str(cells)] * dimension)]
        short, long = (traffic([*keys, f"End time={end}"]) for end in (0.1, 1))
        title = f"{dimension}D, degree {degree}"
        if short is None or long is None:
            print(f"| {title} | skipped: this needs Open MPI | | |")
            continue
        stages, steps = (long[3].summary[name] - short[3].summary[name]
                         for name in ("stages", "steps"))
        print(f"| {title} | {(long[0] - short[0]) / stages / cells**(dimension - 1):.0f} "
              f"| {(long[1] - short[1]) / stages:.1f} | {(long[2] - short[2]) / steps:.1f} |",
              flush=True)
