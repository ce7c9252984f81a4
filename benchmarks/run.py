"""Runs the benchmark, and saves each row in benchmarks/results.json as it is measured.

A whole run starts that file afresh. A run of some rows replaces only those.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

import report
from cases import all_cases
from cliff_cases import cliff_cases
from filter_cases import filter_cases
from harness import Case, measure
from move_cases import move_cases
from order_cases import order_cases
from product_cases import product_cases
from rule_cases import rule_cases
from sage_cases import sage_cases
from score_cases import score_cases
from search_cases import search_cases
from symmetry_cases import symmetry_cases
from twin_cases import twin_cases
from where_cases import where_cases

SAVED = Path(__file__).parent / "results.json"


def every_case() -> list[Case]:
    groups = [
        all_cases,
        score_cases,
        where_cases,
        filter_cases,
        rule_cases,
        search_cases,
        symmetry_cases,
    ]
    groups += [order_cases, product_cases, move_cases, cliff_cases, twin_cases, sage_cases]
    return [case for group in groups for case in group()]


def run(words: list[str]) -> None:
    machine = report.machine()
    print(machine)
    results = {}
    if words and SAVED.exists():
        saved_on, saved = report.load(SAVED)
        # The pages name one machine, so the figures of two are never mixed.
        if saved_on == machine:
            results = {report.key(result): result for result in saved}
    for case in every_case():
        if not words or any(word in case.section + case.work for word in words):
            result = results[report.key(case)] = report.Result.of(case, *measure(case))
            print(report.line(result, case.target), flush=True)
            report.save(SAVED, machine, results.values())


def write_saved() -> None:
    if not SAVED.exists():
        raise SystemExit(f"there is no {SAVED}: run the benchmark first")
    machine, saved = report.load(SAVED)
    results, cases = {report.key(result): result for result in saved}, every_case()
    missing = [f"{case.section}: {case.work}" for case in cases if report.key(case) not in results]
    if missing:
        raise SystemExit(
            "\n  ".join(["these rows have no saved figure; run them first:", *missing])
        )
    report.write(machine, [results[report.key(case)] for case in cases])


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="keep the rows whose section or work has one")
    writing = parser.add_mutually_exclusive_group()
    writing.add_argument("--write", action="store_true", help="then write the docs' tables")
    writing.add_argument("--write-saved", action="store_true", help="write them, and run nothing")
    options = parser.parse_args(arguments)
    writes = options.write or options.write_saved
    if writes and options.words:
        parser.error("the pages take every row: run these words first, and then --write-saved")

    if not options.write_saved:
        run(options.words)
    if writes:
        write_saved()


if __name__ == "__main__":
    main()
