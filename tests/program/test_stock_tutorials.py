"""Opens the boundaries of deal.II's own tutorials. The script holds the targets."""

import os
import re
import subprocess

from harness import MPI_ENVIRONMENT, ROOT, ProgramTest


class StockTutorials(ProgramTest):
    def script(self, *arguments):
        return subprocess.run(
            [ROOT / "scripts/stock-tutorials", "--prefix=prefix", "--build=build", *arguments],
            cwd=self.folder, capture_output=True, text=True,
            env={**os.environ, **MPI_ENVIRONMENT, "CMAKE_BUILD_TYPE": os.environ["BUILD_TYPE"]})

    def test_each_meets_its_targets(self):
        subprocess.run(["cmake", "--install", os.environ["BUILD_DIR"], "--prefix", "prefix"],
                       cwd=self.folder, stdout=subprocess.DEVNULL, check=True)
        result = self.script()
        print(result.stdout)
        self.assertEqual(result.returncode, 0, result.stderr)
        rows = re.findall(r"^\| step-(\d+) \| \d+ \| \S+ \| \S+ \|$", result.stdout, re.MULTILINE)
        self.assertEqual(rows, ["23", "24", "29", "33", "35", "67", "81"])

    def test_a_missing_anchor_is_named(self):
        (self.folder / "step-23").mkdir()
        self.write("step-23/step-23.cc", "int main() {}\n")
        result = self.script("--examples", ".", "step-23")
        self.assertEqual(result.returncode, 1)
        self.assertIn("step-23: The anchor 'GridGenerator::hyper_cube' is missing", result.stderr)
