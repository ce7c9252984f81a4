"""Runs the benchmark: `run.py [--write] [WORDS ...]`.

WORDS keeps the rows whose section or description contains one of them. `--write` replaces the
table and the chart in docs/performance.md with this run.
"""

from __future__ import annotations

import argparse

import report
from cases import all_cases
from harness import measure
from move_cases import move_cases
from order_cases import order_cases
from sage_cases import sage_cases
from score_cases import score_cases
from where_cases import where_cases


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("words", nargs="*")
    options = parser.parse_args()
    if options.write and options.words:
        parser.error("--write needs a whole run")

    results = []
    print(report.machine())
    groups = all_cases, score_cases, where_cases, order_cases, move_cases, sage_cases
    for case in (case for group in groups for case in group()):
        if not options.words or any(word in case.section + case.work for word in options.words):
            results.append(report.Result(case, *measure(case)))
            print(report.line(results[-1]), flush=True)
    if options.write:
        report.write(results)


if __name__ == "__main__":
    main()
