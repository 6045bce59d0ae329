"""The book's one figure style: colour-blind-safe, and legible without colour."""

import io
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

__all__ = ["BLUE", "GREEN", "GREY", "ORANGE", "PINK", "RED", "SKY", "figure", "show"]

# The Okabe-Ito palette, and a grey for reference lines.
BLUE, RED, GREEN, PINK = "#0072B2", "#D55E00", "#009E73", "#CC79A7"
ORANGE, SKY, GREY = "#E69F00", "#56B4E9", "#666666"

_DASHES = ["-", "--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 3))]
_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, PINK, ORANGE, SKY, "black"])
    + cycler(linestyle=_DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 11,
    "grid.color": "#e8e8e8",
    "font.size": 10.5,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
}
_WIDTH_INCHES = 7.0
_DPI = 150


def figure(rows: int = 1, columns: int = 1, *, height: float = 3.5, **options: Any) -> Any:
    """Start a figure as wide as the page, and make the book's style Matplotlib's current one.

    Returns the figure and its axes. `height` is in inches; `options` go to ``Figure.subplots``.
    """
    mpl.rcParams.update(_STYLE)
    canvas = Figure(figsize=(_WIDTH_INCHES, height), layout="constrained", facecolor="white")
    return canvas, canvas.subplots(rows, columns, **options)


def show(canvas: Figure, alt: str) -> None:
    """Display a figure in a notebook. `alt` tells a reader who cannot see it what it shows."""
    from IPython.display import Image, display

    if not alt.strip():
        raise ValueError("a figure needs alt text")
    picture = io.BytesIO()
    canvas.savefig(picture, format="png", dpi=_DPI)
    display(Image(picture.getvalue(), alt=alt, width=round(100 * canvas.get_figwidth())))
