"""Builds the tutorial outside the checkout, in both of the ways that users take the library."""

import os
import shutil

from harness import ROOT
from user_project import UserProject


class Installation(UserProject):
    def test_find_package(self):
        self.call("cmake", "--install", os.environ["BUILD_DIR"], "--prefix", "prefix")
        self.use_installation(self.folder / "prefix", os.environ["BUILD_TYPE"])

    def test_fetch_content(self):
        repository = self.folder / "repository"
        for part in ("cmake", "examples", "include", "source"):
            shutil.copytree(ROOT / part, repository / part)
        shutil.copy(ROOT / "CMakeLists.txt", repository)
        git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        self.call(*git, "init", "--initial-branch", "main")
        self.call(*git, "add", ".")
        self.call(*git, "commit", "--message", "A copy of the working tree")
        self.build_and_run_step_1(ROOT / "tests" / "install", os.environ["BUILD_TYPE"],
                                  f"-DANECHOIC_URL={repository.as_uri()}")
