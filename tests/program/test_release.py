"""The checkpoints of earlier releases still resume. See tests/release/README.md."""

import json
import shutil

import numpy as np

from harness import ROOT, ProgramTest, overrides

RELEASES = ROOT / "tests/release"
LATER = overrides("End time=2.4")

# The checkpoints come from another processor and other libraries, so the runs differ by rounding,
# or by the tolerance of an iterative solver. A misread state differs in the leading digits.
TOLERANCES = {"blocks": 1e-10, "collocation": 1e-10, "differences": 1e-10, "elements": 1e-9,
              "exact-basis": 1e-10, "exact-sides": 1e-10, "exponentials": 1e-10, "flow": 1e-8,
              "quadrature": 1e-8, "shallow-water": 1e-10, "tank": 1e-6,
              "unsplit-ball": 3e-3, "unsplit-disc": 1e-10}


def key_paths(summary):
    for key, value in summary.items():
        yield key
        if isinstance(value, dict):
            yield from (f"{key}/{path}" for path in key_paths(value))


class Release(ProgramTest):
    def header(self, name):
        return (self.folder / name).read_text().partition("\n")[0]

    def expect_resumed(self, stored_run, tolerance):
        name = stored_run.name
        case, whole = stored_run / "parameters.prm", f"{name}-whole"
        shutil.copytree(stored_run, self.folder / name)
        self.anechoic(case, *LATER, "--output", whole)
        resumed = self.anechoic(case, *LATER, "--output", name, "--resume")
        self.assertIn("resumed    at t = 0.6\n", resumed.stderr)

        for table in ("probes.csv", "energy.csv"):
            self.assertEqual(self.header(f"{name}/{table}"), self.header(f"{whole}/{table}"))
            expected, found = self.table(f"{whole}/{table}"), self.table(f"{name}/{table}")
            np.testing.assert_allclose(found[:, 0], [0, 0.6, 1.2, 1.8, 2.4])
            size = np.abs(expected[:, 1:]).max()
            self.assertGreater(size, 0)
            np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * size)
        self.assertEqual(self.summary(name)["status"], "done")
        self.assertEqual(self.summary(name)["steps"], self.summary(whole)["steps"])

        stored = set(key_paths(json.loads((stored_run / "summary.json").read_text())))
        for folder in (name, whole):
            self.assertEqual(stored - set(key_paths(self.summary(folder))), set())

    def test_a_tank_keeps_its_wave_and_its_bed_through_two_resumes(self):
        shutil.copytree(RELEASES / "0.1.0/tank", self.folder / "tank")
        case = self.folder / "tank/parameters.prm"
        for end, file in ((1.2, RELEASES / "0.1.0/tank/parameters.prm"), (1.8, case)):
            self.anechoic(file, "--set", f"End time={end}", "--output", "tank", "--resume")
        self.assertIn("Bed shape = polygon", case.read_text())
        self.assertIn("Incoming theory = linear", case.read_text())

    def test_every_solver_resumes_its_checkpoint(self):
        runs = {path.name: path for path in RELEASES.glob("*/*") if path.is_dir()}
        self.assertEqual({*runs}, {*TOLERANCES})
        for name, tolerance in TOLERANCES.items():
            with self.subTest(name):
                self.expect_resumed(runs[name], tolerance)
