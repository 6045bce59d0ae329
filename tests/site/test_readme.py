import json
import re
from collections import Counter
from pathlib import Path

import pytest

pytestmark = pytest.mark.site
ROOT = Path(__file__).resolve().parents[2]
README = (ROOT / "README.md").read_text("utf-8")


def test_the_headline_counts_are_the_ledgers(site):
    entries = json.loads((site / "ledger.json").read_text("utf-8"))
    papers = {entry["paper"] for entry in entries}
    assert f"{len(entries):,} numbers and claims from {len(papers)} papers" in README
    rows = re.findall(r"^\| [✓≈✗?] ([a-z-]+) \| ([\d,]+) \| ([\d,]+) \|", README, re.MULTILINE)
    counts = Counter(entry["verdict"] for entry in entries)
    assumed = Counter(entry["verdict"] for entry in entries if entry["assumes"])
    assert set(rows) == {(v, f"{counts[v]:,}", f"{assumed[v]:,}") for v in counts}


def test_its_links_lead_to_files():
    targets = re.findall(r"\]\(([^)#]+)", README)
    assert targets
    assert [target for target in targets if not (ROOT / target).exists()] == []
