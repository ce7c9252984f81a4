"""Seeded fuzzers of the readers of words and trees, and of stored state.

    python tests/support/fuzz.py parser --seconds 600
    python tests/support/fuzz.py storage --seed 7 --start 1234 --cases 1    # repeat one case

A case passes with a correct result or a clear exception. Each case has its own seed.
"""

import argparse
import faulthandler
import random
import signal
import time
from collections import Counter

from clear_errors import Overrun
from fuzz_storage import fuzz_storage
from fuzz_text import fuzz_nested, fuzz_newick, fuzz_parser

CPU_SECONDS_PER_CASE = 20
TARGETS = {
    "parser": fuzz_parser,
    "newick": fuzz_newick,
    "nested": fuzz_nested,
    "storage": fuzz_storage,
}


def run_case(target, seed, case):
    try:
        return TARGETS[target](random.Random(f"{target} {seed} {case}"))
    except BaseException as error:
        error.add_note(f"repeat with: fuzz.py {target} --seed {seed} --start {case} --cases 1")
        raise


def overrun(*_):
    raise Overrun


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", type=int, default=0)
    parser.add_argument("--cases", type=int, default=10**12)
    options = parser.parse_args()

    faulthandler.enable()
    signal.signal(signal.SIGVTALRM, overrun)
    outcomes, began = Counter(), time.monotonic()
    for case in range(options.start, options.start + options.cases):
        if time.monotonic() - began > options.seconds:
            break
        signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS_PER_CASE)
        if case % 100 == 0:
            # For a hang that ignores signals.
            faulthandler.dump_traceback_later(600, exit=True)
        try:
            outcomes[run_case(options.target, options.seed, case)] += 1
        except KeyboardInterrupt:
            break
        except BaseException as error:  # A Rust panic is no `Exception` either.
            if options.cases == 1:
                raise
            outcomes["failed"] += 1
            print(f"case {case}: {ascii(error)[:300]}", flush=True)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0)
    seconds = time.monotonic() - began
    print(
        f"{options.target}: {outcomes.total():,} cases in {seconds:.0f} s "
        f"({time.process_time():.0f} s of CPU): {dict(outcomes)}"
    )
    raise SystemExit(bool(outcomes["failed"]))


if __name__ == "__main__":
    main()
