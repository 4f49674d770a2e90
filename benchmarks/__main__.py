"""Run the benchmarks: `python -m benchmarks DATA`. docs/benchmarks.md has the method."""

import argparse
from pathlib import Path

import pandas as pd

import pcsched
from benchmarks import mornings, plant, report, risk, speed
from benchmarks.cases import SETS
from benchmarks.compare import PEERS, compare

_MEASURES = {
    "mornings": mornings.measure,
    "commands": plant.commands,
    "speed": speed.measure,
    "paper": speed.paper,
    "risk": risk.target,
    "study": risk.study,
}
_LINE = "{case:24} {solver:13} {fitness:12.2f} {percent:+8.2f}%"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds cases/ and benchmarks/")
    parts = [*SETS, *_MEASURES]
    parser.add_argument("--only", nargs="*", choices=parts, default=parts, help="parts to run")
    parser.add_argument("--seconds", type=float, default=10, help="time for each solver")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--no-peers", action="store_true", help="run PCSched alone")
    parser.add_argument("--out", type=Path, default=Path("build"), help="for the CSVs and the plot")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    pcsched.warm_up()

    for part in options.only:
        if part in _MEASURES:
            for line in _MEASURES[part](options.data):
                print(line, flush=True)
            continue
        rows = []
        for case in SETS[part](options.data):
            for row in compare(case, options.seconds, options.seeds, not options.no_peers):
                print(_LINE.format(**row), flush=True)
                rows.append(row)
        pd.DataFrame(rows).to_csv(options.out / f"{part}.csv", index=False)
    # The tables cover every set whose results are in the folder, so a long run can go in parts.
    if files := [file for part in SETS if (file := options.out / f"{part}.csv").exists()]:
        results = pd.concat([pd.read_csv(file, dtype={"case": str}) for file in files])
        print(f"\n{report.targets_table(results)}\n\n{report.losses(results)}\n")
        if results["solver"].isin(PEERS).any():
            print(report.peers_table(results))
            report.plot(results, options.out / "benchmarks.png")


if __name__ == "__main__":
    main()
