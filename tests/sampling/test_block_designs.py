import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from reprostat.sampling import BlockDesign, association_scheme, improve_design, polyhedral_design

FANO = [[i, (i + 1) % 7, (i + 3) % 7] for i in range(7)]
UNEVEN = [["a", "b", "c"], ["a", "d"], ["b", "b", "d", "e"], ["c", "e"], ["a", "e"]]


def test_a_balanced_design_has_the_textbook_scores():
    design = BlockDesign(FANO)
    assert design.efficiency_factors == pytest.approx([7 / 9] * 6)  # λv / rk
    assert design.efficiency_bound == pytest.approx(design.efficiency)
    assert design.variances == pytest.approx(6 / 7 * (1 - np.eye(7)))  # 2k / λv


def test_variances_match_least_squares_on_an_uneven_design():
    design = BlockDesign(UNEVEN)
    plan = design.field_plan(rng=1).assign(y=np.arange(13.0))
    unscaled = smf.ols("y ~ treatment + C(block)", plan).fit().normalized_cov_params
    against_a = [unscaled.loc[(f"treatment[T.{t}]",) * 2] for t in "bcde"]
    assert design.variances[0, 1:] == pytest.approx(against_a)
    assert design.efficiency_bound is None


def test_a_design_in_two_pieces_says_so():
    design = BlockDesign([[1, 2], [1, 2], [3, 4]])
    assert design.efficiency == 0
    assert design.variances[0].tolist() == pytest.approx([0, 1, np.inf, np.inf])
    assert "1 cannot be compared with 3" in repr(design)
    with pytest.raises(ValueError, match="not connected"):
        improve_design(design)


@pytest.mark.parametrize("m", [1, 2, 7])
def test_polyhedral_efficiencies_have_their_closed_forms(m):
    expected = {
        "icosahedron": 11 * (12 * m - 1) / (4 * (33 * m + 1)),
        "octahedron": 2 * (6 * m - 1) / (12 * m + 1),
        "prism": (10 * m - 1) / (10 * m + 3),
    }
    for solid, efficiency in expected.items():
        assert polyhedral_design(solid, m).efficiency == pytest.approx(efficiency)


@pytest.mark.parametrize(
    ("solid", "edges"), [("icosahedron", 30), ("octahedron", 12), ("prism", 15)]
)
def test_the_scheme_matches_a_direct_count(solid, edges):
    design = polyhedral_design(solid, 3)
    assert len(design.edges) == edges
    classes = design.classes
    scheme = association_scheme(classes)
    for a, b in itertools.combinations(range(len(classes)), 2):
        counted = [
            [np.sum((classes[a] == j) & (classes[b] == k)) for k in scheme.sizes]
            for j in scheme.sizes
        ]
        assert scheme.intersections[classes[a, b]].tolist() == counted


def test_a_broken_scheme_names_the_pair():
    gaps = np.abs(np.subtract.outer(np.arange(6), np.arange(6)))
    hexagon = np.minimum(gaps, 6 - gaps)
    assert association_scheme(hexagon).sizes == {1: 2, 2: 2, 3: 1}
    with pytest.raises(ValueError, match=r"pairs \(0, 2\) and \(0, 3\)"):
        association_scheme(np.minimum(hexagon, 2))
    with pytest.raises(ValueError, match="treatment 1 has 2"):
        association_scheme(gaps)


def test_the_search_finds_the_best_of_all_small_designs():
    halves = [
        [{0, *two}, {*range(6)} - {0, *two}] for two in itertools.combinations(range(1, 6), 2)
    ]
    designs = [
        BlockDesign([block for split in three for block in split], replicates=[1, 1, 2, 2, 3, 3])
        for three in itertools.combinations_with_replacement(halves, 3)
    ]
    best = max(design.efficiency for design in designs)
    worst = min((design for design in designs if design.connected), key=lambda d: d.efficiency)
    found = improve_design(worst, rng=1)
    assert worst.efficiency < found.efficiency == pytest.approx(best)
    assert best <= found.efficiency_bound
    assert found.replicates == worst.replicates


def test_no_single_swap_improves_the_result_on_an_uneven_design():
    start = BlockDesign([[1, 2, 3], [1, 2, 3, 4], [4, 5], [5, 6, 7], [6, 7], [1, 2]])
    found = improve_design(start, n_restarts=0)
    assert found.replication.tolist() == start.replication.tolist()
    assert found.block_sizes.tolist() == start.block_sizes.tolist()
    assert found.efficiency > start.efficiency
    for a, b in itertools.combinations(range(6), 2):
        first, second = set(found.blocks[a]), set(found.blocks[b])
        for swapped in map(set, itertools.product(first - second, second - first)):
            blocks = list(found.blocks)
            blocks[a], blocks[b] = first ^ swapped, second ^ swapped
            assert (
                BlockDesign(blocks).efficiency < found.efficiency + 1e-8
            )  # the search's own floor


def test_a_set_has_one_order():
    assert BlockDesign([set("qwertyuiop")]).blocks == (tuple("eiopqrtuwy"),)


def test_a_field_plan_keeps_the_blocks_and_favours_no_plot():
    design = polyhedral_design("octahedron", 1)
    plan = design.field_plan(rng=0)
    assert {tuple(sorted(b)) for _, b in plan.groupby("block")["treatment"]} == set(design.blocks)
    assert (pd.crosstab(plan["replicate"], plan["treatment"]) == 1).all(axis=None)
    first = [design.field_plan(rng=seed)["treatment"][0] for seed in range(300)]
    assert stats.chisquare(np.bincount(first)[1:]).pvalue > 0.001


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BlockDesign([]), "blocks is empty"),
        (lambda: BlockDesign([1, 2, 3]), "block 1 must be a list"),
        (lambda: BlockDesign(["ab", "bc"]), "block 1 must be a list"),
        (lambda: BlockDesign(pd.DataFrame(FANO)), "is a DataFrame"),
        (lambda: BlockDesign(BlockDesign(FANO).incidence), "incidence matrix"),
        (lambda: BlockDesign([[1, 2], []]), "block 2 is empty"),
        (lambda: BlockDesign([[1, np.nan]]), "cannot be a label"),
        (lambda: BlockDesign([[1], [1]]), "at least 2 treatments"),
        (lambda: BlockDesign([range(2001)]), "at most 2,000"),
        (lambda: BlockDesign(FANO, replicates=[1, 2]), "one label for each"),
        (lambda: BlockDesign([[1, 2], [1, 3]], replicates=[1, 1]), "treatment 1 2 times"),
        (lambda: polyhedral_design("cube", 1), "solid must be one of"),
        (lambda: polyhedral_design("prism", 0), "m must be at least 1"),
        (lambda: improve_design(FANO), "must be a BlockDesign"),
        (lambda: association_scheme([[0, 1]]), "square matrix"),
        (lambda: association_scheme([[0, 1], [2, 0]]), "another class"),
        (lambda: association_scheme([[1, 1], [1, 1]]), "0 on the diagonal"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
