"""Builds the first tutorial as a user's own project."""

import os
import re
import subprocess

from harness import ProgramTest


class UserProject(ProgramTest):
    def call(self, *command):
        result = subprocess.run(list(map(str, command)), cwd=self.folder, capture_output=True,
                                text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def configure(self, source, build_type, *options):
        self.call("cmake", "-S", source, "-B", "user", *options, f"-DCMAKE_BUILD_TYPE={build_type}",
                  "-DDEAL_II_DIR=" + os.environ["DEAL_II_PATH"])

    def build_and_run_step_1(self):
        self.call("cmake", "--build", "user", "--parallel", "2")
        echoes = dict(re.findall(r"echo with the (\w+): (\S+)", self.call("user/step-1")))
        self.assertGreater(float(echoes["condition"]), 1e-3)
        self.assertLess(float(echoes["layer"]), 1e-4)

    def use_installation(self, prefix, build_type):
        shared = prefix / "share" / "anechoic"
        self.assertTrue((shared / "README.md").exists() and (shared / "doc/cases.md").exists())
        self.call(prefix / "bin/anechoic", "check", shared / "prm" / "cylinder.prm")
        self.call(prefix / "bin/anechoic", shared / "prm" / "pulse.prm")
        energy = self.table("output/energy.csv")[:, 1]
        self.assertLess(energy[-1], 1e-4 * energy[0])
        self.configure(shared / "examples" / "step-1", build_type, f"-DCMAKE_PREFIX_PATH={prefix}")
        self.build_and_run_step_1()
