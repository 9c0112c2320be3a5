"""Changes to a tutorial's C++, each at a place that a regular expression finds."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto


class Place(Enum):
    """Where new text goes, given the match of its anchor."""

    BEFORE = auto()
    INSTEAD = auto()
    AFTER_STATEMENT = auto()
    INSTEAD_OF_STATEMENT = auto()
    START_OF_BLOCK = auto()


@dataclass(frozen=True)
class Edit:
    """Puts text at the first match of the anchor, which is sought from the function's definition
    on if one is named. A statement runs from the anchor to the next semicolon."""

    place: Place
    anchor: str
    text: str
    function: str = ""

    def apply(self, code: str) -> str:
        scope = find(rf">::\s*{self.function}\(", code, 0).end() if self.function else 0
        start, end = find(self.anchor, code, scope).span()
        if self.place is Place.BEFORE:
            end = start
        elif self.place is Place.AFTER_STATEMENT:
            start = end = find(";", code, end).end()
        elif self.place is Place.INSTEAD_OF_STATEMENT:
            end = find(";", code, end).end()
        elif self.place is Place.START_OF_BLOCK:
            start = end = find("{", code, end).end()
        return code[:start] + self.text + code[end:]


def find(pattern: str, code: str, start: int) -> re.Match[str]:
    match = re.compile(pattern).search(code, start)
    if match is None:
        raise RuntimeError(f"The anchor '{pattern}' is missing from this version of the tutorial. "
                           "Adapt its edits in benchmarks/stock.")
    return match


def before(anchor: str, text: str, function: str = "") -> Edit:
    return Edit(Place.BEFORE, anchor, text, function)


def after(anchor: str, text: str, function: str = "") -> Edit:
    return Edit(Place.AFTER_STATEMENT, anchor, text, function)


def replace(anchor: str, text: str, function: str = "") -> Edit:
    return Edit(Place.INSTEAD, anchor, text, function)


def replace_statement(anchor: str, text: str, function: str = "") -> Edit:
    return Edit(Place.INSTEAD_OF_STATEMENT, anchor, text, function)


def begin_block(anchor: str, text: str, function: str = "") -> Edit:
    return Edit(Place.START_OF_BLOCK, anchor, text, function)


def include(*headers: str) -> Edit:
    return before("#include", "".join(f"#include <anechoic/{header}>\n" for header in headers))


def replace_output(text: str) -> Edit:
    """Runs this in place of the tutorial's output_results()."""
    return begin_block(r">::\s*output_results\(", text + "return;")


def without_comments(code: str) -> str:
    """The tutorials' comments quote their code, and so would match the anchors."""
    return re.sub(r'("(?:\\.|[^"\\\n])*")|//[^\n]*|/\*.*?\*/', lambda match: match[1] or "", code,
                  flags=re.DOTALL)


def edited(code: str, edits: Iterable[Edit]) -> str:
    for edit in edits:
        code = edit.apply(code)
    return code
