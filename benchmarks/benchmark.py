"""Prints the tables of doc/performance.md: all of them, or those of the parts named."""

import argparse

import analysis
import design
import exact_conditions
import exchange
import finite_element
import flow
import headline
import library
import media
import scaling
import water

PARTS = {"headline": headline.main, "scaling": scaling.main, "exchange": exchange.main,
         "finite-element": finite_element.main, "flow": flow.main, "exact": exact_conditions.main,
         "water": water.main, "design": design.main, "library": library.main, "media": media.main,
         "analysis": analysis.main}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", choices=[*PARTS, "all"], default="all")
    chosen = parser.parse_args().parts
    for name, part in PARTS.items():
        if "all" in chosen or name in chosen:
            part()
