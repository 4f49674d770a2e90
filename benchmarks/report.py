"""The comparison as Markdown tables and one plot."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from benchmarks.compare import PEERS, PRODUCT


def markdown(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    header = list(header)
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _signed(percent: float) -> str:
    return f"{round(percent, 2) + 0.0:+.2f}%"


def targets_table(results: pd.DataFrame) -> str:
    rows = []
    for (suite, seconds), runs in _by(results[results["solver"] == PRODUCT], "suite", "seconds"):
        counts = runs["case"].nunique(), len(runs)
        gap, proven = f"{runs['gap'].median():.2f}%", int(runs["proven"].sum())
        rows.append((suite, f"{seconds:g}", *counts, *_mean_and_worst(runs), gap, proven))
    header = ["Suite", "Seconds", "Cases", "Runs", "Mean", "Worst", "Median gap", "Proven"]
    return markdown(header, rows)


def peers_table(results: pd.DataFrame) -> str:
    rows, ours = [], results[results["solver"] == PRODUCT]
    peers = results[results["solver"].isin(PEERS)]
    for (suite, seconds, peer), runs in _by(peers, "suite", "seconds", "solver"):
        same = ours.merge(runs[["suite", "case", "seconds"]])
        figures = *_mean_and_worst(same), *_mean_and_worst(runs.dropna(subset="percent"))
        rows.append(
            (suite, f"{seconds:g}", len(runs), peer, *figures, runs["fitness"].isna().sum())
        )
    figures = "Our mean", "Our worst", "Its mean", "Its worst"
    return markdown(["Suite", "Seconds", "Cases", "Peer", *figures, "No plan"], rows)


def _by(results: pd.DataFrame, *columns: str) -> Iterable[tuple[Any, pd.DataFrame]]:
    return results.groupby(list(columns), sort=False)


def _mean_and_worst(runs: pd.DataFrame) -> tuple[str, str]:
    return _signed(runs["percent"].mean(skipna=False)), _signed(runs["percent"].min())


def losses(results: pd.DataFrame) -> str:
    """Every case in which a run of ours is below the target or a peer, and every false bound."""
    rows = []
    for (suite, case), runs in results.groupby(["suite", "case"], sort=False):
        ours, peers = (runs[runs["solver"].isin(names)] for names in ([PRODUCT], PEERS))
        ahead = peers[peers["fitness"] > ours["fitness"].min() + 1e-6]
        beaten = [f"{run.solver} {_signed(run.percent)}" for run in ahead.itertuples()]
        beaten += ["A FALSE BOUND"] * bool(runs["false"].eq(True).any())
        if beaten or not ours["percent"].min() > -0.005:
            rows.append((suite, case, ", ".join(map(_signed, ours["percent"])), ", ".join(beaten)))
    return markdown(["Suite", "Case", "Our runs", "Peers ahead of one"], rows)


def plot(results: pd.DataFrame, path: Path) -> None:
    from matplotlib.figure import Figure

    compared = results.groupby(["suite", "case"]).filter(
        lambda runs: runs["solver"].isin(PEERS).any()
    )
    means = compared.pivot_table("percent", "suite", "solver", sort=False)
    figure = Figure(figsize=(8, 5.5), layout="constrained")
    axes = figure.subplots()
    for index, (solver, marker) in enumerate(zip(means.columns, "o.s^Dxv", strict=False)):
        places = [row + 0.09 * (index - 3) for row in range(len(means))]
        axes.scatter(means[solver], places, marker=marker, label=solver, zorder=3)
    axes.set_xscale("symlog", linthresh=1)
    ticks = [-10_000, -1000, -100, -10, -1, 0, 1, 10, 100]
    axes.set_xticks(ticks, [f"{tick:,}%" for tick in ticks])
    axes.set_yticks(range(len(means)), list(means.index))
    axes.invert_yaxis()
    axes.axvline(0, color="black", linewidth=0.8)
    axes.grid(color="0.9")
    axes.set_xlabel("Mean result against the target (further right is better)")
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=110, metadata={"Software": None})
