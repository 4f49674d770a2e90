"""Run the benchmarks: `python -m benchmarks [DATA]`. docs/benchmarks.md has the method."""

import argparse
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import pandas as pd

import pcsched
from benchmarks import cases, commands, mornings, report, risk, speed
from benchmarks.compare import PEERS, compare, installed_peers

_OWN_SETS = {"generated": cases.generated}
_OWN_MEASURES = {
    "growth": commands.growth,
    "crews": commands.crews,
    "mornings": mornings.measure,
    "paper": speed.paper,
}
_MEASURES = {
    "commands": commands.measure,
    "speed": speed.measure,
    "risk": risk.target,
    "study": risk.study,
}
_LINE = "{case:24} {seconds:3g} s {solver:13} {fitness:12.2f} {percent:+8.2f}%"
_DEFAULT_SECONDS = 10


def main(arguments: list[str] | None = None) -> None:
    options = _options(arguments)
    sets = _OWN_SETS | {name: partial(read, options.data) for name, read in cases.SETS.items()}
    measures = _OWN_MEASURES | {name: partial(f, options.data) for name, f in _MEASURES.items()}
    options.out.mkdir(parents=True, exist_ok=True)
    pcsched.warm_up()
    for part in options.only:
        if part in measures:
            for line in measures[part]():
                print(line, flush=True)
        else:
            _run_set(part, sets[part](), options)
    # The tables cover all the results in the folder, so a long run can go in parts.
    if files := [file for part in sets for file in sorted(options.out.glob(f"{part} *s.csv"))]:
        results = pd.concat([pd.read_csv(file, dtype={"case": str}) for file in files])
        usual = results[results["seconds"] == _DEFAULT_SECONDS]
        print(f"\n{report.targets_table(results)}\n\n{report.losses(usual)}\n")
        if results["solver"].isin(PEERS).any():
            print(report.peers_table(results))
        if usual["solver"].isin(PEERS).any():
            report.plot(usual, options.out / "benchmarks.png")


def _options(arguments: list[str] | None) -> argparse.Namespace:
    own, outside = [*_OWN_SETS, *_OWN_MEASURES], [*cases.SETS, *_MEASURES]
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, nargs="?", help="the folder of cases/ and benchmarks/")
    parser.add_argument("--only", nargs="+", choices=own + outside, help="parts to run")
    parser.add_argument("--cases", nargs="+", help="only the cases with these names")
    parser.add_argument("--seconds", type=float, nargs="+", default=[1, _DEFAULT_SECONDS])
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--peers", nargs="*", choices=PEERS, help="by default, those installed")
    parser.add_argument("--no-peers", dest="peers", action="store_const", const=[])
    parser.add_argument("--out", type=Path, default=Path("build"), help="for the CSVs and the plot")
    options = parser.parse_args(arguments)
    options.only = options.only or own + outside * bool(options.data)
    if not options.data and (lacking := [part for part in options.only if part in outside]):
        parser.error(f"give the data folder for {', '.join(lacking)}")
    options.peers = installed_peers() if options.peers is None else options.peers
    return options


def _run_set(part: str, found: Iterable[cases.Case], options: argparse.Namespace) -> None:
    chosen = [case for case in found if not options.cases or case.name in options.cases]
    for seconds in options.seconds if chosen else ():
        rows = []
        for case in chosen:
            for row in compare(case, seconds, options.seeds, options.peers):
                print(_LINE.format(**row), flush=True)
                rows.append(row)
        pd.DataFrame(rows).to_csv(options.out / f"{part} {seconds:g}s.csv", index=False)


if __name__ == "__main__":
    main()
