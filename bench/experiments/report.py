"""An experiment's results: Markdown tables and plots."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure


def mean_and_error(values: Sequence[float] | np.ndarray, digits: int = 3) -> str:
    """Format a mean and its standard error."""
    error = np.std(values, ddof=1) / np.sqrt(len(values)) if len(values) > 1 else 0
    return f"{np.mean(values):.{digits}f} ± {error:.{digits}f}"


class Report:
    def __init__(self, title: str) -> None:
        self._blocks = [f"# {title}"]
        self._figure: Figure | None = None

    def say(self, text: str) -> None:
        self._blocks.append(text)

    def table(self, caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        self.say(caption)
        self.say("\n".join(f"| {' | '.join(map(str, line))} |" for line in lines))

    def panels(self, rows: int, columns: int) -> list[Axes]:
        """Start the report's plot, and return its axes in reading order."""
        self._figure = Figure(figsize=(6 * columns, 4 * rows), layout="constrained")
        return list(self._figure.subplots(rows, columns, squeeze=False).flat)

    def write(self, path: Path) -> str:
        """Write the Markdown at `path` and the plot beside it, and return the Markdown."""
        blocks = list(self._blocks)
        if self._figure:
            self._figure.savefig(path.with_suffix(".png"), dpi=100)
            blocks.append(f"![Plot of the tables]({path.stem}.png)")
        text = "\n\n".join(blocks) + "\n"
        path.write_text(text, "utf-8")
        return text


def bars(
    axes: Axes, title: str, groups: Sequence[str], series: Mapping[str, Sequence[float]]
) -> None:
    """Draw horizontal bars, one of each series in each group."""
    height = 0.8 / len(series)
    for i, (name, values) in enumerate(series.items()):
        axes.barh(np.arange(len(groups)) + (i + 0.5) * height - 0.4, values, height, label=name)
    axes.set_yticks(range(len(groups)), groups)
    axes.invert_yaxis()
    axes.set_title(title)
    if len(series) > 1:
        axes.legend(fontsize="small")
