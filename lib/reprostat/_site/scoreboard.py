"""Draws the scoreboard page from the chapters' ledgers."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from reprostat import plotting
from reprostat._site.sources import Page
from reprostat.ledger._entries import MARKS, VERDICTS

Ledgers = list[tuple[Page, dict[str, Any]]]

PLACEHOLDER = "<!-- the build writes the scoreboard here -->"
_FILLS = [(plotting.BLUE, ""), (plotting.SKY, ".."), (plotting.RED, "//"), ("#cccccc", "")]


def write_scoreboard(path: Path, ledgers: Ledgers) -> None:
    """Fill the placeholder of the page at `path`, and save its picture beside it."""
    counts = [Counter(entry["verdict"] for entry in record["entries"]) for _, record in ledgers]
    _draw(path.with_suffix(".png"), [page.slug for page, _ in ledgers], counts)
    total: Counter[str] = sum(counts, Counter())
    spoken = ", ".join(f"{total[verdict]:,} {verdict}" for verdict in VERDICTS)
    parts = [
        f"This build judged **{total.total():,}** printed numbers and claims: {spoken}.",
        f"![Stacked bars of each paper's verdicts. The table below has the counts.]"
        f"({path.with_suffix('.png').name})",
        _table(ledgers),
        "A count marked † rests on a setting that the paper does not state.",
        "## Findings",
        *(_findings(page, record["findings"]) for page, record in ledgers),
    ]
    template = path.read_text(encoding="utf-8")
    path.write_text(template.replace(PLACEHOLDER, "\n\n".join(parts)), encoding="utf-8")


def _table(ledgers: Ledgers) -> str:
    def row(label: str, entries: list[dict[str, Any]]) -> str:
        tally = Counter((entry["verdict"], bool(entry["assumes"])) for entry in entries)
        cells = (
            f"{tally[v, False]:,}" + f"&nbsp;+&nbsp;{tally[v, True]:,}†" * bool(tally[v, True])
            for v in VERDICTS
        )
        return f"| {label} | {' | '.join(cells)} |"

    return "\n".join(
        [
            f"| paper | {' | '.join(f'{MARKS[v]} {v}' for v in VERDICTS)} |",
            "|:--" + "|--:" * len(VERDICTS) + "|",
            *(row(f"[{page.slug}](../{page.name}.md)", own["entries"]) for page, own in ledgers),
            row("**all**", [entry for _, record in ledgers for entry in record["entries"]]),
        ]
    )


def _findings(page: Page, findings: list[dict[str, Any]]) -> str:
    items = [
        f'- <a href="../{page.name}.html#{finding["anchor"]}">{_literal(finding["summary"])}</a> '
        f"({finding['cells']:,} cell{'s' * (finding['cells'] > 1)}"
        f"{'' if finding['cause'] else '; cause unknown'})"
        for finding in findings
    ]
    return "\n".join([f"### {page.title}", "", *(items or ["Nothing differs."])])


def _literal(text: str) -> str:
    """Escape all ASCII punctuation, so that Markdown reads none of it as markup."""
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def _draw(path: Path, slugs: list[str], counts: list[Counter[str]]) -> None:
    canvas, axes = plotting.figure(height=1.3 + 0.32 * len(slugs))
    labels = [f"{slug} ({count.total():,})" for slug, count in zip(slugs, counts, strict=True)]
    left = np.zeros(len(slugs))
    for verdict, (colour, hatch) in zip(VERDICTS, _FILLS, strict=True):
        share = np.array([100 * count[verdict] / max(1, count.total()) for count in counts])
        axes.barh(labels, share, left=left, color=colour, hatch=hatch, ec="white", label=verdict)
        left += share
    axes.margins(y=0.01)
    axes.set(xlim=(0, 100), xlabel="share of the paper's printed numbers and claims (%)")
    axes.invert_yaxis()
    axes.grid(False)
    canvas.legend(loc="outside upper center", ncols=len(VERDICTS))
    canvas.savefig(path, dpi=150)
