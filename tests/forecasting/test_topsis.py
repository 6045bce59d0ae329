import numpy as np
import pytest

from reprostat.forecasting import topsis


def test_one_criterion_gives_the_position_in_its_range():
    assert topsis([[2], [3], [6]], benefit=[False]) == pytest.approx([1, 0.75, 0])


def test_opposed_rows_score_their_weights_whatever_the_units():
    scores = topsis([[4, 3000, 0], [3, 4000, 0]], benefit=[True] * 3, weights=[3, 1, 5])
    assert scores == pytest.approx([0.75, 0.25])


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ([1, 2], {}, "rows and columns"),
        ([[1], [1]], {}, "all the same"),
        ([[1], [np.nan]], {}, "missing"),
        ([[1], ["a"]], {}, "not a number"),
        ([[1, 2], [2, 1]], {}, "benefit"),
        ([[1], [2]], {"weights": [1, 2]}, "2 weights"),
    ],
)
def test_bad_input(table, options, cause):
    with pytest.raises(ValueError, match=cause):
        topsis(table, benefit=[True], **options)
