"""The comparison as Markdown tables and one plot."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from benchmarks.compare import PAPER, PEERS, PRODUCT


def markdown(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    header = list(header)
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _signed(percent: float) -> str:
    return f"{round(percent, 2) + 0.0:+.2f}%"


def targets_table(results: pd.DataFrame) -> str:
    rows = [
        (
            suite,
            len(runs),
            f"{runs['fitness'].mean(skipna=False):,.2f}",
            _signed(runs["percent"].mean(skipna=False)),
            _signed(runs["percent"].min()),
            f"{runs['gap'].median():.1f}%",
            runs["proven"].sum(),
        )
        for suite, runs in results[results["solver"] == PRODUCT].groupby("suite", sort=False)
    ]
    header = ["Suite", "Cases", "Mean fitness", "Mean against target", "Worst against target"]
    return markdown([*header, "Median gap to bound", "Proven best"], rows)


def peers_table(results: pd.DataFrame) -> str:
    solvers, rows = [PRODUCT, *PEERS, PAPER], []
    for suite, runs in results[results["compared"]].groupby("suite", sort=False):
        cells = [_cell(runs[runs["solver"] == solver]) for solver in solvers]
        peers = runs[runs["solver"].isin(PEERS)].dropna(subset="fitness")
        slowest = peers["reached"].max(skipna=False)
        reached = "not always" if pd.isna(slowest) else f"{slowest:.1f} s"
        rows.append((f"{suite} ({runs['case'].nunique()})", *cells, reached))
    return markdown(["Suite (cases)", *solvers, "PCSched matched all peers by"], rows)


def _cell(runs: pd.DataFrame) -> str:
    if runs.empty:
        return "refuses"
    solved = runs.dropna(subset="fitness")
    if solved.empty:
        return "no plan"
    if len(solved) < len(runs):
        return f"no plan in {len(runs) - len(solved)}; the rest {_signed(solved['percent'].mean())}"
    return f"{runs['fitness'].mean():,.1f} ({_signed(runs['percent'].mean())})"


def plot(results: pd.DataFrame, path: Path) -> None:
    from matplotlib.figure import Figure

    compared = results[results["compared"]]
    means = compared.pivot_table("percent", "suite", "solver", sort=False)
    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    for index, (solver, marker) in enumerate(zip(means.columns, "os^Dx", strict=False)):
        places = [row + 0.12 * (index - 2) for row in range(len(means))]
        axes.scatter(means[solver], places, marker=marker, label=solver, zorder=3)
    axes.set_xscale("symlog", linthresh=1)
    ticks = [-100, -30, -10, -3, -1, 0, 1]
    axes.set_xticks(ticks, [f"{tick}%" for tick in ticks])
    axes.set_yticks(range(len(means)), list(means.index))
    axes.invert_yaxis()
    axes.axvline(0, color="black", linewidth=0.8)
    axes.grid(color="0.9")
    axes.set_xlabel("Mean result against the target (further right is better)")
    figure.legend(loc="outside upper center", ncols=5, frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})
