"""Runs every case in prm/papers, or those of the authors named, for doc/published.md."""

import sys

import eriksson
import frenander
import storti
from paper_cases import not_yet_run

AUTHORS = {"storti": storti.main, "frenander": frenander.main, "eriksson": eriksson.main}

if __name__ == "__main__":
    names = sys.argv[1:] or list(AUTHORS)
    if not set(names) <= set(AUTHORS):
        sys.exit(f"Name any of {', '.join(AUTHORS)}, or none to run them all.")
    for name in names:
        AUTHORS[name]()
    if left := sorted(case for case in not_yet_run if case.startswith(tuple(names))):
        sys.exit(f"No table or figure uses {', '.join(left)}. Add them to doc/figures.")
