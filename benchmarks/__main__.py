"""Run the benchmarks: `python -m benchmarks DATA`. docs/benchmarks.md has the method."""

import argparse
from pathlib import Path

import pandas as pd

import pcsched
from benchmarks import report, speed
from benchmarks.cases import all_cases
from benchmarks.compare import compare


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds cases/ and benchmarks/")
    parser.add_argument("--only", nargs="+", metavar="SUITE", help='suites to run, or "speed"')
    parser.add_argument("--seconds", type=float, default=10, help="time for each solver")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--no-peers", action="store_true", help="run PCSched alone")
    parser.add_argument("--out", type=Path, default=Path("build"), help="for the CSV and the plot")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    pcsched.warm_up()

    rows = []
    for case in all_cases(options.data):
        if not options.only or case.suite in options.only:
            for row in compare(case, options.seconds, options.seed, not options.no_peers):
                print("{case:24} {solver:13} {fitness:12.2f} {percent:+8.2f}%".format(**row))
                rows.append(row)
    if rows:
        results = pd.DataFrame(rows)
        results.to_csv(options.out / "benchmarks.csv", index=False)
        print(f"\n{report.targets_table(results)}\n")
        if not options.no_peers:
            print(f"{report.peers_table(results)}\n")
            report.plot(results, options.out / "benchmarks.png")
    if not options.only or "speed" in options.only:
        for line in speed.measure(options.data):
            print(line, flush=True)


if __name__ == "__main__":
    main()
