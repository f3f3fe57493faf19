"""How a run ended, and how it got there."""

from __future__ import annotations

import html
import itertools
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ._arrays import Array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHOWN = 12  # Players in a table, and coordinates in a table's cell or a legend.
MAX_LINES = 200
ERRORS = ("residual", "disagreement", "violation")


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The verdict on a run, its answer and its history. What is not known is NaN.

    Attributes:
        status: converged, completed, diverged, stalled, max_rounds or failed.
        message: What was measured, against which threshold, and what would help.
        rounds: How many were played.
        players: The graph's nodes, in the natural order of their names.
        x: Everyone's decision, one player after another.
        decisions: Each player's part of `x`, by node.
        costs: Each player's cost, by node.
        states: The state of each player's plant, by node, if the game has dynamics.
        multipliers: The price of each shared constraint.
        error_estimate: The distance to an equilibrium, each coordinate in its own scale.
        method: Its name, and the gains that it last used.
        trace: The columns of trace.csv by name, with a row for each sample.
        history: `x` at each sample.
        series: The columns of `trace` that a method of your own has added.
        warnings: The notices and warnings that the command would have logged.
        summary: The whole of result.json.
        out: The run's folder, if it has one.
    """

    status: str
    message: str
    rounds: int
    players: list[Hashable]
    x: Array
    decisions: dict[Any, Array]
    costs: dict[Any, float]
    states: dict[Any, Array]
    multipliers: Array
    error_estimate: float
    method: dict[str, Any]
    trace: dict[str, np.ndarray]
    history: Array
    series: list[str]
    warnings: list[str]
    summary: dict[str, Any]
    out: Path | None

    @classmethod
    def from_json(cls, document: dict[str, Any], nodes: list[Hashable], **rest: Any) -> Result:
        """From the content of result.json, in which null stands for NaN."""
        players = document["players"]
        blocks = [np.array(player["decision"], dtype=float) for player in players]
        costs = np.array([player["cost"] for player in players], dtype=float)
        return cls(
            status=document["status"],
            message=document["message"],
            rounds=document["rounds"],
            players=nodes,
            x=np.concatenate([np.empty(0), *blocks]),
            decisions=dict(zip(nodes, blocks)),
            costs=dict(zip(nodes, costs.tolist())),
            states={
                node: np.array(player["state"], dtype=float)
                for node, player in zip(nodes, players)
                if "state" in player
            },
            multipliers=np.array(document["multipliers"], dtype=float),
            error_estimate=float(np.array(document.get("error_estimate"), dtype=float)),
            method={key: value for key, value in document["method"].items() if value is not None},
            summary=document,
            **rest,
        )

    @property
    def converged(self) -> bool:
        """Whether an equilibrium was verified."""
        return self.status == "converged"

    def plot(self, *others: Result) -> Figure:
        """A Matplotlib figure of the convergence, the decisions and the method's own series.

        With `others`, the first plot compares the runs.
        """
        if not self.trace:
            raise ValueError("this result has no history, as no round was played for it")

        series = [name for name in self.series if name in self.trace]
        count = 2 + len(series)
        columns = min(count, 3)
        rows = -(-count // columns)
        figure = new_figure(4.6 * columns, 3.5 * rows)
        axes = [figure.add_subplot(rows, columns, k + 1, xlabel="round") for k in range(count)]
        if others:
            plot_errors(axes[0], [(run.method["name"], run) for run in (self, *others)])
        else:
            self._plot_convergence(axes[0])
        self._plot_decisions(
            axes[1], f"Decisions by {self.method['name']}" if others else "Decisions"
        )
        for each, name in zip(axes[2:], series):
            each.plot(self.trace["round"], self.trace[name])
            each.set_title(f"{name}, the largest over the players")
        for each in axes:
            each.grid(alpha=0.3)
        return figure

    def _plot_convergence(self, axes: Any) -> None:
        for name in ERRORS:
            if name == "residual" or (self.trace[name] > 0).any():
                axes.plot(self.trace["round"], self.trace[name], label=name)
        if axes.dataLim.ymax > 0:
            axes.set_yscale("log", nonpositive="mask")
        axes.set_title(f"{self.method['name']}: {self.status}")
        axes.legend()

    def _plot_decisions(self, axes: Any, title: str) -> None:
        stride = -(-self.x.size // MAX_LINES)
        lines = axes.plot(self.trace["round"], self.history[:, ::stride], linewidth=1.2)
        axes.set_title(title if stride == 1 else f"{title}, one in {stride}")
        if self.x.size > SHOWN:
            return
        labels = [
            as_plain_text(f"{node}" if block.size == 1 else f"{node}[{k}]")
            for node, block in self.decisions.items()
            for k in range(block.size)
        ]
        axes.legend(lines, labels, fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))

    def __repr__(self) -> str:
        x = np.array2string(self.x, precision=6, threshold=SHOWN, max_line_width=1000)
        reason = "" if self.converged else f"; {self.message}"
        return f"<nashnet.Result {self.status} after {self.rounds} rounds: x = {x}{reason}>"

    def _repr_html_(self) -> str:
        def row(tag: str, *cells: object) -> str:
            return (
                "<tr>" + "".join(f"<{tag}>{html.escape(str(c))}</{tag}>" for c in cells) + "</tr>"
            )

        rows = [row("th", "player", "decision", "cost")]
        for node, block in itertools.islice(self.decisions.items(), SHOWN):
            decision = ", ".join(f"{value:.6g}" for value in block[:SHOWN])
            cost = "" if np.isnan(self.costs[node]) else f"{self.costs[node]:.6g}"
            rows.append(row("td", node, decision + ", ..." * (block.size > SHOWN), cost))
        if len(self.players) > SHOWN:
            rows.append(row("td", f"and {len(self.players) - SHOWN:,} more", "", ""))
        notes = "".join(f"<li>{html.escape(warning)}</li>" for warning in self.warnings)
        return (
            f"<div><p><strong>{self.status}</strong> after {self.rounds:,} rounds of "
            f"{html.escape(self.method['name'])}: {html.escape(self.message)}</p>"
            f"{f'<ul>{notes}</ul>' if notes else ''}<table>{''.join(rows)}</table></div>"
        )


def new_figure(width: float, height: float) -> Figure:
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plots need Matplotlib: pip install matplotlib") from error
    figure = pyplot.figure(figsize=(width, height), layout="constrained")
    # Or else a notebook would show it twice: as the cell's value, and as an open figure.
    if "inline" in pyplot.get_backend():
        pyplot.close(figure)
    return figure


def plot_errors(axes: Any, runs: list[tuple[str, Result]]) -> None:
    for label, run in runs:
        if run.trace:
            error = np.maximum.reduce([run.trace[name] for name in ERRORS])
            axes.plot(run.trace["round"], error, label=as_plain_text(f"{label}: {run.status}"))
    axes.set_yscale("log", nonpositive="mask")
    axes.set_title("The larger of residual and disagreement")
    if len(axes.lines) <= SHOWN:
        axes.legend()


def as_plain_text(label: str) -> str:
    """Matplotlib takes a dollar sign for the start of a formula."""
    return label.replace("$", r"\$")
