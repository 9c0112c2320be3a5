"""The rules of doc/architecture.md."""

import functools
import graphlib
import re
import unittest
from collections import defaultdict
from pathlib import Path

from harness import ROOT

SOURCE = ROOT / "source"
PROGRAM = SOURCE / "program"
PUBLIC = ROOT / "include/anechoic"


def sources(root):
    return sorted((*root.rglob("*.h"), *root.rglob("*.cc")))


def code(file):
    """The text of a file, without its comments."""
    return re.sub(r"//.*", "", file.read_text())


@functools.cache
def includes():
    """Pairs of a file and one of ours that it includes."""
    pairs = []
    for file in sources(SOURCE) + sources(PUBLIC):
        for name in re.findall(r"#include <anechoic/(.*)>", file.read_text()):
            pairs.append((file, PUBLIC / name))
        for name in re.findall(r'#include "(.*)"', file.read_text()):
            found = next(path for path in (file.parent / name, PROGRAM / name) if path.exists())
            pairs.append((file, found.resolve()))
    return pairs


def name_of(file):
    """A public header and its source have the same name."""
    return file.relative_to(PUBLIC if file.is_relative_to(PUBLIC) else SOURCE)


def part_of(file):
    return file.relative_to(PROGRAM).parts[0]


def equation_folders():
    """The folder in physics/ of each value of Equations, by that value."""
    return {re.search(r'\bname = "(.*)";', code(file))[1]: file.parent
            for file in sources(PROGRAM / "physics") if "register_equation(" in code(file)}


class Dependencies(unittest.TestCase):
    def assert_no_circle(self, group_of):
        graph = defaultdict(set)
        for file, included in includes():
            if group_of(name_of(file)) != group_of(name_of(included)):
                graph[str(group_of(name_of(file)))].add(str(group_of(name_of(included))))
        self.assertGreater(len(graph), 10)
        try:
            graphlib.TopologicalSorter(graph).prepare()
        except graphlib.CycleError as error:
            self.fail(f"Each is included by the next: {error.args[1]}")

    def test_no_folders_include_each_other(self):
        self.assert_no_circle(lambda file: file.parent)

    def test_no_files_include_each_other(self):
        self.assert_no_circle(lambda file: file.with_suffix(""))

    def test_the_library_includes_nothing_of_the_program(self):
        for file, included in includes():
            if included.is_relative_to(PROGRAM):
                self.assertTrue(file.is_relative_to(PROGRAM), file)

    def test_the_program_includes_only_public_headers_of_the_library(self):
        of_library = [included for file, included in includes()
                      if file.is_relative_to(PROGRAM) and not included.is_relative_to(PROGRAM)]
        self.assertIn(PUBLIC / "design/layer_search.h", of_library)
        for header in of_library:
            self.assertTrue(header.is_relative_to(PUBLIC), header)


class Equations(unittest.TestCase):
    def test_each_has_a_folder_of_its_own(self):
        reference = (ROOT / "doc/parameters.md").read_text()
        values = re.search(r"\| Equations \| \w+ \| one of (.*?) \|", reference)[1].split(", ")
        self.assertEqual({name: folder.name for name, folder in equation_folders().items()},
                         {name: name.replace(" ", "_") for name in values})

    def test_no_other_folder_includes_an_equation(self):
        for folder in (PROGRAM / "physics", *equation_folders().values()):
            for file, included in includes():
                if included.is_relative_to(folder):
                    self.assertTrue(file.is_relative_to(folder), file)

    def test_few_other_files_ask_which_equations_a_case_has(self):
        # Without its headers, an equation can be told only by its name, its address or its type.
        question = "|".join([r"equation(->|\.)name\b", r"equation\s*[=!]=", r"typeid\(\s*\*",
                             r"[=!]=\s*[\w.]*equation\b(?!->)", r"default_equation\(",
                             *(f'"{name}"' for name in equation_folders())])
        asking = [name_of(file) for file in sources(PROGRAM)
                  if part_of(file) != "physics" and re.search(question, code(file))]
        self.assertIn(Path("program/input/keys.cc"), asking)
        self.assertLessEqual(len(asking), 5, asking)


class Cases(unittest.TestCase):
    def test_no_solver_or_output_can_change_a_case(self):
        changeable = re.compile(r"(?<!const )\b(Case|\w+Settings) [&*](?!&)")

        def plans(file):
            # An equation's solvers and outputs lie in the folders below its own, beside its layout.
            return (part_of(file) in ("input", "setup", "commands") or file.parent.name == "layout"
                    or file.parent.parent == PROGRAM / "physics")

        changing = [file for file in sources(PROGRAM) if changeable.search(code(file))]
        self.assertIn(PROGRAM / "input/validation.cc", changing)
        # An output's keys are bound to the case as it is read, before the output exists.
        binds_keys = re.compile(r"std::vector<Key> \w+\(Case &\w*, BoundarySettings \*\w*\)")
        for file in changing:
            self.assertTrue(plans(file) or not changeable.search(binds_keys.sub("", code(file))),
                            file)

    def test_a_constant_case_is_constant(self):
        self.assertEqual([file for file in sources(PROGRAM) if "const_cast" in code(file)], [])
        self.assertNotIn("mutable", code(PROGRAM / "input/case.h"))


class Switches(unittest.TestCase):
    def test_none_on_a_kind_has_a_default(self):
        # Without one, the compiler names each switch that a new value is missing from.
        for file in sources(SOURCE) + sources(PUBLIC):
            for switch in re.split(r"\bswitch \(", code(file))[1:]:
                self.assertFalse(re.search(r"case \w+::", switch) and "default:" in switch, file)
