"""The comparison as Markdown tables and one plot."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from benchmarks.compare import PEERS, PRODUCT, QUICK


def markdown(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    header = list(header)
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _signed(percent: float) -> str:
    return f"{round(percent, 2) + 0.0:+.2f}%"


def targets_table(results: pd.DataFrame) -> str:
    rows = []
    for suite, runs in results[results["solver"] == PRODUCT].groupby("suite", sort=False):
        quick = results[(results["solver"] == QUICK) & (results["suite"] == suite)]["percent"]
        figures = [f(each) for each in (runs["percent"], quick) for f in (_mean, pd.Series.min)]
        gap, proven = f"{runs['gap'].median():.2f}%", int(runs["proven"].sum())
        rows.append((suite, runs["case"].nunique(), len(runs), *map(_signed, figures), gap, proven))
    header = ["Suite", "Cases", "Runs", "Mean", "Worst", "Mean, 1 s", "Worst, 1 s"]
    return markdown([*header, "Median gap", "Proven"], rows)


def peers_table(results: pd.DataFrame) -> str:
    rows, ours = [], results[results["solver"] == PRODUCT]
    for (suite, peer), runs in results[results["solver"].isin(PEERS)].groupby(
        ["suite", "solver"], sort=False
    ):
        same = ours[(ours["suite"] == suite) & ours["case"].isin(runs["case"])]
        figures = (
            f(each["percent"].dropna()) for each in (same, runs) for f in (_mean, pd.Series.min)
        )
        rows.append((suite, len(runs), peer, *map(_signed, figures), runs["fitness"].isna().sum()))
    header = ["Suite", "Cases", "Peer", "Our mean", "Our worst", "Its mean", "Its worst", "No plan"]
    return markdown(header, rows)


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


def _mean(percents: pd.Series) -> float:
    return float(percents.mean(skipna=False))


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
