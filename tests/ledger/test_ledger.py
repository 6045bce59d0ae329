import math

import pandas as pd
import pytest

from reprostat.ledger import Ledger, LedgerError, NotCheckable


@pytest.fixture
def printing(tmp_path):
    def make(*texts):
        rows = "".join(f'{row},"{text}"\n' for row, text in enumerate(texts))
        header = "# exhibit: T\n# keys: row\n# source: invented\nrow,value\n"
        (tmp_path / "t.csv").write_text(header + rows, encoding="utf-8")
        return Ledger("toy", folder=tmp_path)

    return make


@pytest.mark.parametrize(
    ("printed", "computed", "verdict"),
    [
        ("0.13", 0.125, "reproduced"),
        ("0.12", 0.1299, "reproduced"),  # truncated
        ("0.12", 0.13, "differs"),
        ("0.12", 0.1149, "differs"),
        ("0.120", 0.1211, "differs"),  # a trailing zero is a digit
        ("−0.12", -0.1299, "reproduced"),
        ("-0.12", 0.12, "differs"),
        ("0.00", -0.009, "differs"),
        ("1,243", 1243.4, "reproduced"),
        ("2.5e-7", 2.54e-7, "reproduced"),
        ("2.5e-7", 2.7e-7, "differs"),
        ("5.2%", 5.21, "reproduced"),
        ("42.76", math.inf, "differs"),
    ],
)
def test_verdict_from_the_printed_digits(printing, printed, computed, verdict):
    ledger = printing(printed)
    ledger.compare("T", computed)
    assert ledger.entries()["verdict"].tolist() == [verdict]


def test_allows_four_standard_errors_and_the_rounded_inputs(printing):
    ledger = printing("1.00", "1.00")
    ledger.compare("T", {0: 1.50, 1: 1.51}, mc_error=0.1, input_error=0.1, basis="Given.")
    assert ledger.entries()["verdict"].tolist() == ["within-error", "differs"]
    assert ledger.entries()["tolerance"].tolist() == pytest.approx([0.505, 0.505])


@pytest.mark.parametrize(
    ("computed", "options", "message"),
    [
        ({0: 1.0}, {}, "row=1: needs a computed number"),
        (pd.Series([1.0, math.nan]), {}, "row=1: needs a computed number"),
        ("1.0", {}, "needs a computed number"),
        (1.0, {"mc_error": 0.1}, "basis="),
        (1.0, {"mc_error": math.inf, "basis": "Wide."}, "must be finite"),
    ],
)
def test_refuses_what_it_cannot_judge(printing, computed, options, message):
    with pytest.raises(LedgerError, match=message):
        printing("1.0", "1.0").compare("T", computed, **options)


def test_closes_only_when_every_difference_has_a_finding(printing):
    ledger = printing("1.0", "2.0", "3.0")
    with pytest.raises(LedgerError, match="no verdict for T"):
        ledger.close()
    ledger.compare("T", {0: 1.0, 1: 5.0, 2: NotCheckable("Not published.")})
    with pytest.raises(LedgerError, match=r"T, row=1: printed 2\.0, computed 5"):
        ledger.close()
    with pytest.raises(LedgerError, match="covers no differing cell"):
        ledger.finding("idle", "Nothing.", covers={"T": "row=0"}, cause=None)
    with pytest.raises(LedgerError, match="covers 1 differing cells, not 2"):
        ledger.finding("five", "It is 5.", covers={"T": "*"}, cause=None, count=2)
    ledger.finding("five", "It is 5.", covers={"T": "*"}, cause=None, count=1)
    assert repr(ledger.close()).endswith("✓ 1 reproduced, ✗ 1 differs, ? 1 not-checkable")


def test_comparing_again_withdraws_the_finding(printing):
    ledger = printing("1.0")
    ledger.compare("T", 5.0)
    ledger.finding("five", "It is 5.", covers={"T": "*"}, cause=None)
    ledger.compare("T", 6.0)
    with pytest.raises(LedgerError, match="no finding"):
        ledger.close()


def test_a_claim_needs_a_bool_and_cannot_be_dropped(printing):
    ledger = printing("1.0")
    with pytest.raises(LedgerError, match="must give a bool"):
        ledger.claims("F", [("(1)", "True.", "reproduced")])
    ledger.claims("F", [("(1)", "False.", False)])
    with pytest.raises(LedgerError, match="already holds"):
        ledger.claims("F", [("(2)", "True.", True)])


def test_text_stays_text(printing):
    view = printing("1.0").claims("<i>", [("<b>", "<script>", True)], assumes="<img>")
    page = html_of(view)
    assert not any(tag in page for tag in ("<i>", "<script>", "<img>"))
    assert "&lt;script&gt;" in page


def html_of(view):
    return view._repr_mimebundle_()[0]["text/html"]


def test_a_long_list_folds_all_but_its_disagreements(printing):
    claims = [(f"({number})", f"Claim {number}.", number != 7) for number in range(40)]
    shown, _, folded = html_of(printing("1.0").claims("F", claims)).partition("<details>")
    assert shown.count("Claim ") == shown.count("Claim 7.") == 1
    assert folded.count("Claim ") == 40


def test_our_value_has_no_digits_far_below_its_tolerance(printing):
    view = printing("400.123456").compare("T", 421.86863, mc_error=87, basis="A wide study.")
    assert ">422<br><small>± 350<" in html_of(view)


def test_a_wide_table_is_split_and_loses_no_cell(tmp_path):
    names, texts = [f"c{i}" for i in range(20)], [f"{100 + i}.25" for i in range(20)]
    head = "# exhibit: T\n# keys: row\n# source: invented\n"
    (tmp_path / "t.csv").write_text(f"{head}row,{','.join(names)}\n0,{','.join(texts)}\n")
    page = html_of(Ledger("wide", folder=tmp_path).compare("T", 1.0))
    assert page.count("<table>") > 1
    assert [page.count(f">{text}<") for text in names + texts] == [1] * 40
