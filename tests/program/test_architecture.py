"""Dependencies run one way."""

import graphlib
import re
import unittest
from collections import defaultdict

from harness import ROOT


def includes():
    """Pairs of a file and one of ours that it includes, relative to source/ or include/anechoic."""
    source = ROOT / "source"
    for root in (source, ROOT / "include/anechoic"):
        for file in (*root.rglob("*.h"), *root.rglob("*.cc")):
            text = file.read_text()
            for name in re.findall(r"#include <anechoic/(.*)>", text):
                yield file.relative_to(root), (source / name).relative_to(source)
            for name in re.findall(r'#include "(.*)"', text):
                found = next(path for path in (file.parent / name, source / name,
                                               source / "program" / name) if path.exists())
                yield file.relative_to(root), found.resolve().relative_to(source)


class Architecture(unittest.TestCase):
    def assert_no_circle(self, part_of):
        graph = defaultdict(set)
        for file, included in includes():
            if part_of(file) != part_of(included):
                graph[str(part_of(file))].add(str(part_of(included)))
        self.assertGreater(len(graph), 10)
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            self.fail(f"Each is included by the next: {error.args[1]}")

    def test_no_folders_include_each_other(self):
        self.assert_no_circle(lambda file: file.parent)

    def test_no_files_include_each_other(self):
        self.assert_no_circle(lambda file: file.with_suffix(""))
