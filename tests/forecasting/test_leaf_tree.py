import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.utils.estimator_checks import parametrize_with_checks

from reprostat.forecasting import LinearLeafTree, compare_regressors

X = np.random.default_rng(1).normal(size=(120, 3))
Y = 8 * (X[:, 0] > 0) + X[:, 1] + np.random.default_rng(2).normal(size=120)
ROUNDING = 1e-9  # two direct solvers of one well-conditioned system


@parametrize_with_checks([LinearLeafTree(), LinearLeafTree(regressors="all", ridge=1.0)])
def test_estimator_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("ridge", [0.0, 5.0])
def test_each_leaf_is_scikit_learns_regression(ridge):
    model = LinearLeafTree(regressors="all", ridge=ridge).fit(X, Y)
    standard = X / X.std(axis=0)
    assert len(model.leaves_) > 1
    for leaf in model.leaves_:
        rows = model.partition_.apply(X) == leaf
        expected = Ridge(ridge).fit(standard[rows], Y[rows]).predict(standard[rows])
        assert model.predict(X[rows]) == pytest.approx(expected, abs=ROUNDING)


def test_only_split_columns_get_slopes():
    model = LinearLeafTree(max_leaf_nodes=2).fit(X, Y)
    assert model.coef_.any(axis=0).tolist() == [True, False, False]


def test_a_tree_with_no_split_predicts_the_mean():
    model = LinearLeafTree().fit(X[:10], Y[:10])
    assert model.predict(X) == pytest.approx(Y[:10].mean())
    assert model.equations().index.tolist() == ["all rows"]


def test_printed_rules_and_equations_give_the_predictions():
    table = pd.DataFrame(X, columns=list("abc"))
    model = LinearLeafTree(regressors="all", max_leaf_nodes=4).fit(table, Y)
    for rule, leaf in model.equations().iterrows():
        rows = table.query(rule)
        assert len(rows) == leaf["rows"]
        expected = leaf["intercept"] + rows @ leaf[["a", "b", "c"]]
        assert model.predict(rows) == pytest.approx(expected.to_numpy(), abs=ROUNDING)


def test_units_do_not_matter_even_in_leaves_with_too_few_rows():
    wide = np.random.default_rng(3).normal(size=(120, 15))
    units = np.geomspace(1e-2, 1e4, 15)
    first = LinearLeafTree(regressors="all").fit(wide, Y)
    second = LinearLeafTree(regressors="all").fit(wide * units, 100 * Y)
    assert first.equations()["rows"].min() < 15
    assert second.predict(-wide * units) == pytest.approx(100 * first.predict(-wide))


@pytest.mark.parametrize(
    "setting", [{"ridge": -1}, {"complexity": np.nan}, {"regressors": "x"}, {"max_leaf_nodes": 1}]
)
def test_bad_settings_are_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        LinearLeafTree(**setting).fit(X, Y)


def test_scores_belong_to_one_of_the_possible_splits():
    y = np.array([0.0, 1, 4, 9])
    scores = compare_regressors({"mean": DummyRegressor()}, X[:4], y, test_size=0.5, rng=1)
    possible = []
    for pair in ([0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]):
        train, test = y[pair], np.delete(y, pair)
        misses = test - train.mean()
        mse = np.mean(misses**2)
        held_out = [mse**0.5, np.abs(misses).mean(), 1 - mse / test.var()]
        possible.append([train.std(), train.std(), 0, *held_out])
    assert np.unique(scores.round(9), axis=0) == pytest.approx(np.unique(possible, axis=0))


def test_models_share_splits_and_are_left_unfitted():
    model = LinearRegression()
    scores = compare_regressors({"a": model, "b": model}, X, Y, n_splits=3, rng=1)
    assert scores.loc["a"].equals(scores.loc["b"])
    assert not hasattr(model, "coef_")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"models": {}}, "one or more"),
        ({"models": {"a": Ridge}}, "regressor object"),
        ({"y": Y[1:]}, "same length"),
        ({"y": np.ones(120)}, "constant"),
        ({"X": np.where(X > 2, np.nan, X)}, "missing"),
        ({"test_size": 0.999}, "under 2"),
        ({"n_splits": 0}, "n_splits"),
    ],
)
def test_bad_comparisons_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        compare_regressors(**{"models": {"a": Ridge()}, "X": X, "y": Y} | change)
