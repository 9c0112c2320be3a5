"""Builds the tutorial outside the checkout, in both of the ways that users take the library."""

import os
import re
import shutil
import subprocess

from harness import ROOT, ProgramTest


class Installation(ProgramTest):
    def call(self, *command):
        result = subprocess.run(list(map(str, command)), cwd=self.folder, capture_output=True,
                                text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def build_and_run_step_1(self, source, *options):
        self.call("cmake", "-S", source, "-B", "user", *options,
                  "-DCMAKE_BUILD_TYPE=" + os.environ["BUILD_TYPE"],
                  "-DDEAL_II_DIR=" + os.environ["DEAL_II_PATH"])
        self.call("cmake", "--build", "user", "--parallel", "2")
        echoes = dict(re.findall(r"echo with the (\w+): (\S+)", self.call("user/step-1")))
        self.assertGreater(float(echoes["condition"]), 1e-3)
        self.assertLess(float(echoes["layer"]), 1e-4)

    def test_find_package(self):
        self.call("cmake", "--install", os.environ["BUILD_DIR"], "--prefix", "prefix")
        shared = self.folder / "prefix" / "share" / "anechoic"
        self.call("prefix/bin/anechoic", "check", shared / "prm" / "cylinder.prm")
        self.build_and_run_step_1(shared / "examples" / "step-1",
                                  f"-DCMAKE_PREFIX_PATH={self.folder / 'prefix'}")

    def test_fetch_content(self):
        repository = self.folder / "repository"
        for part in ("cmake", "examples", "include", "source"):
            shutil.copytree(ROOT / part, repository / part)
        shutil.copy(ROOT / "CMakeLists.txt", repository)
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        self.call(*git, "init", "--initial-branch", "main")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--message", "A copy of the working tree")
        self.build_and_run_step_1(ROOT / "tests" / "install",
                                  f"-DANECHOIC_URL={repository.as_uri()}")
