"""What the library's explicit layer costs in a user's MatrixFree solver."""

import subprocess

import program


def main() -> None:
    print(flush=True)
    subprocess.run([program.BUILD / "benchmarks" / "layer_cost"], check=True)
