"""Builds the tutorial outside the checkout, in both of the ways that users take the library."""

import json
import os
import shlex
import shutil

from harness import ROOT
from user_project import UserProject


class Installation(UserProject):
    def fetch_the_library(self):
        repository = self.folder / "repository"
        for part in ("cmake", "examples", "include", "source"):
            shutil.copytree(ROOT / part, repository / part)
        shutil.copy(ROOT / "CMakeLists.txt", repository)
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        self.call(*git, "init", "--initial-branch", "main")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--message", "A copy of the working tree")
        self.configure(ROOT / "tests" / "install", os.environ["BUILD_TYPE"],
                       f"-DANECHOIC_URL={repository.as_uri()}",
                       "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")


class Quick(Installation):
    def test_find_package(self):
        self.call("cmake", "--install", os.environ["BUILD_DIR"], "--prefix", "prefix")
        self.use_installation(self.folder / "prefix", os.environ["BUILD_TYPE"])

    def test_fetch_content_brings_the_library_alone_and_its_headers_compile(self):
        self.fetch_the_library()
        units = json.loads((self.folder / "user/compile_commands.json").read_text())
        (own,) = [unit for unit in units if "/anechoic.dir/" not in unit["command"]]
        self.assertTrue(own["file"].endswith("step-1.cc"))
        self.assertGreater(len(units), 1)
        self.call(*shlex.split(own["command"]), "-fsyntax-only")


class Long(Installation):
    def test_fetch_content_builds_and_runs(self):
        self.fetch_the_library()
        self.build_and_run_step_1()
