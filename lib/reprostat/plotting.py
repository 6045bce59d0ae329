"""The book's one figure style: colour-blind-safe, and legible without colour."""

import base64
import io
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

__all__ = ["BLUE", "GREEN", "GREY", "ORANGE", "PINK", "RED", "SKY", "figure", "show", "slider"]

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
_MOST_FRAMES = 25
_NOT_TEX = "tex2jax_ignore mathjax_ignore"  # so that MathJax leaves a dollar sign alone
# The browser's own range input already works by keyboard and by touch, so this is all the script.
_SHOW_FRAME = (
    "const box = this.closest('.slider'), frames = box.querySelectorAll('img');"
    "frames.forEach((frame, place) => frame.style.display = place == this.value ? '' : 'none');"
    "const text = frames[this.value].dataset.value;"
    "box.querySelector('output').textContent = text;"
    "this.setAttribute('aria-valuetext', text);"
)


def figure(rows: int = 1, columns: int = 1, *, height: float = 3.5, **options: Any) -> Any:
    """Start a figure as wide as the page, and make the book's style Matplotlib's current one.

    Returns the figure and its axes. `height` is in inches; `options` go to ``Figure.subplots``.
    """
    mpl.rcParams.update(_STYLE)
    canvas = Figure(figsize=(_WIDTH_INCHES, height), layout="constrained", facecolor="white")
    return canvas, canvas.subplots(rows, columns, **options)


def show(canvas: Figure, alt: str, *, caption: str | None = None) -> None:
    """Display a figure in a notebook.

    `alt` tells a reader who cannot see it what it shows. `caption`, in plain text, tells every
    reader what to look for.
    """
    from IPython.display import Image, display

    if not alt.strip():
        raise ValueError("a figure needs alt text")
    display(Image(_png(canvas), alt=alt, width=_width(canvas)))
    if caption:
        display({"text/html": _caption(caption, canvas), "text/plain": caption}, raw=True)


def slider(
    draw: Callable[[Any], Figure],
    values: Iterable[Any],
    *,
    label: str,
    alt: str,
    caption: str,
    start: Any = None,
) -> None:
    """Display a figure with a slider. Every frame is drawn now, so the page needs no server.

    Parameters
    ----------
    draw : callable
        Returns the figure for one value. Fix the axes' limits, so that only the content moves.
    values : iterable
        The slider's 2 to 25 positions: numbers or short texts.
    label : str
        What the slider sets, such as ``"Sample size"``.
    alt, caption : str
        As for `show`. `alt` should say how the picture changes.
    start : optional
        The value shown first, and in print. The default is the middle one.
    """
    from IPython.display import display

    values = list(values)
    if not 2 <= len(values) <= _MOST_FRAMES:
        raise ValueError(f"a slider needs 2 to {_MOST_FRAMES} values, but has {len(values)}")
    if not (label.strip() and alt.strip() and caption.strip()):
        raise ValueError("a slider needs a label, alt text and a caption")
    if start is not None and start not in values:
        raise ValueError(f"start must be one of the values, but is {start!r}")
    first = len(values) // 2 if start is None else values.index(start)
    texts = [escape(f"{value:g}" if isinstance(value, float) else str(value)) for value in values]
    frames = []
    for place, (value, text) in enumerate(zip(values, texts, strict=True)):
        canvas = draw(value)
        if not isinstance(canvas, Figure):
            raise ValueError(f"draw must return a figure, but returned {type(canvas).__name__}")
        picture = base64.b64encode(_png(canvas)).decode()
        frames.append(
            f'<img src="data:image/png;base64,{picture}" width="{_width(canvas)}" '
            f'alt="{escape(alt)} {escape(label)}: {text}." data-value="{text}"'
            + (">" if place == first else ' style="display: none">')
        )
    control = (
        f'<label>{escape(label)}: <output>{texts[first]}</output> <input type="range" min="0" '
        f'max="{len(values) - 1}" value="{first}" aria-label="{escape(label)}" autocomplete="off" '
        f'aria-valuetext="{texts[first]}" oninput="{escape(_SHOW_FRAME)}"></label>'
    )
    page = f'<div class="slider {_NOT_TEX}">{"".join(frames)}<br>{control}</div>'
    display({"text/html": page + _caption(caption, canvas), "text/plain": caption}, raw=True)


def _png(canvas: Figure) -> bytes:
    """A picture with a palette, which takes about a third of the space."""
    from PIL import Image

    own_canvas, own_dpi = canvas.canvas, canvas.dpi
    try:  # `savefig` would draw everything twice
        canvas.set_dpi(_DPI)
        pixels, size = FigureCanvasAgg(canvas).print_to_buffer()
    finally:
        canvas.set_dpi(own_dpi)
        canvas.set_canvas(own_canvas)
    colours, packed = Image.frombytes("RGBA", size, pixels).convert("RGB"), io.BytesIO()
    palette = colours.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    palette.save(packed, "png")
    return packed.getvalue()


def _width(canvas: Figure) -> int:
    return round(100 * canvas.get_figwidth())


def _caption(text: str, canvas: Figure) -> str:
    """On a phone, the site enlarges a figure whose caption says that it has panels side by side."""
    places = [axes.get_subplotspec() for axes in canvas.axes]
    layout = " side-by-side" if any(place and place.colspan.start for place in places) else ""
    return f'<p class="figure-caption{layout} {_NOT_TEX}">{escape(text)}</p>'
