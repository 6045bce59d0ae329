"""A regression tree with a linear regression in each leaf."""

from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.tree import DecisionTreeRegressor
from sklearn.utils.validation import check_is_fitted, validate_data

from reprostat._core.checks import Floats, as_choice, as_count, as_number


class LinearLeafTree(RegressorMixin, BaseEstimator):
    """Grow a regression tree, then fit least squares inside each leaf (RT-MLR).

    The splits are those of an ordinary tree, chosen for constant leaves. A leaf with too few
    rows to fix its slopes gets the smallest standardised slopes that fit. Missing values are
    refused.

    Parameters
    ----------
    regressors : {"split", "all"}
        Regress on the columns that the tree splits on anywhere, or on every column.
    max_leaf_nodes : int, optional
        The most leaves; at least 2.
    complexity : float
        A split survives pruning if it removes this share of the total sum of squares.
    min_samples_split, min_samples_leaf : int
        The fewest rows in a node that is split, and in a leaf.
    ridge : float
        A penalty on the squared slopes, with columns standardised over the whole training set.
    random_state : int
        Breaks ties between equally good splits.

    Attributes
    ----------
    partition_ : DecisionTreeRegressor
        The tree that assigns rows to leaves.
    leaves_ : ndarray
        Its leaves' node numbers.
    intercept_, coef_ : ndarray
        An intercept and a row of slopes for each leaf, in the data's units.

    Examples
    --------
    >>> x = np.arange(40.0).reshape(-1, 1)
    >>> y = np.where(x < 20, 5 + x, 200 - 2 * x).ravel()
    >>> LinearLeafTree(max_leaf_nodes=2).fit(x, y).equations().round(1)
                rows  intercept   x0
    x0 <= 19.5    20        5.0  1.0
    x0 > 19.5     20      200.0 -2.0
    """

    def __init__(
        self,
        *,
        regressors: str = "split",
        max_leaf_nodes: int | None = None,
        complexity: float = 0.01,
        min_samples_split: int = 20,
        min_samples_leaf: int = 7,
        ridge: float = 0.0,
        random_state: Any = 0,
    ) -> None:
        self.regressors = regressors
        self.max_leaf_nodes = max_leaf_nodes
        self.complexity = complexity
        self.min_samples_split = min_samples_split
        self.min_samples_leaf = min_samples_leaf
        self.ridge = ridge
        self.random_state = random_state

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Fit to a table of predictors `X` and a response `y`."""
        self._check_settings()
        table, response = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        response = response.astype(float)
        self.partition_ = DecisionTreeRegressor(
            max_leaf_nodes=self.max_leaf_nodes,
            min_samples_split=self.min_samples_split,
            min_samples_leaf=self.min_samples_leaf,
            ccp_alpha=self.complexity * response.var(),
            random_state=self.random_state,
        ).fit(table, response)
        splits = self.partition_.tree_.feature
        used = np.unique(splits[splits >= 0])
        if self.regressors == "all":
            used = np.arange(table.shape[1])
        used = used[np.ptp(table[:, used], axis=0) > 0]
        scale = table[:, used].std(axis=0)

        self.leaves_, membership = np.unique(self.partition_.apply(table), return_inverse=True)
        self.coef_ = np.zeros((len(self.leaves_), table.shape[1]))
        self.intercept_ = np.zeros(len(self.leaves_))
        for leaf in range(len(self.leaves_)):
            rows, values = table[membership == leaf], response[membership == leaf]
            self.coef_[leaf, used] = _slopes(rows[:, used] / scale, values, self.ridge) / scale
            self.intercept_[leaf] = values.mean() - rows.mean(axis=0) @ self.coef_[leaf]
        return self

    def _check_settings(self) -> None:
        as_choice(self.regressors, "regressors", ("split", "all"))
        as_count(self.min_samples_split, "min_samples_split", minimum=2)
        as_count(self.min_samples_leaf, "min_samples_leaf")
        for name in ("complexity", "ridge"):
            if (value := as_number(getattr(self, name), name)) < 0:
                raise ValueError(f"{name} must not be negative, but is {value:g}")

    def predict(self, X: ArrayLike) -> Floats:
        """Apply to each row the equation of its leaf."""
        check_is_fitted(self)
        table = validate_data(self, X, dtype=np.float64, reset=False)
        leaf = np.searchsorted(self.leaves_, self.partition_.apply(table))
        return self.intercept_[leaf] + (table * self.coef_[leaf]).sum(axis=1)

    def equations(self) -> pd.DataFrame:
        """A row for each leaf: its rule, its number of training rows, and its coefficients."""
        check_is_fitted(self)
        names = getattr(self, "feature_names_in_", [f"x{i}" for i in range(self.n_features_in_)])
        tree = self.partition_.tree_
        # Keyed by variable and side, so that a tighter bound replaces the one above it.
        rules: dict[int, dict[str, str]] = {0: {}}
        for node in np.flatnonzero(tree.feature >= 0).tolist():  # a parent precedes its children
            name, cut = names[tree.feature[node]], tree.threshold[node]
            for child, side in (tree.children_left[node], "<="), (tree.children_right[node], ">"):
                rules[child] = rules[node] | {f"{name} {side}": f"{name} {side} {cut:.5g}"}
        used = self.coef_.any(axis=0)
        table = pd.DataFrame(
            np.column_stack([self.intercept_, self.coef_[:, used]]),
            index=[" and ".join(rules[leaf].values()) or "all rows" for leaf in self.leaves_],
            columns=["intercept", *np.asarray(names)[used]],
        )
        table.insert(0, "rows", tree.n_node_samples[self.leaves_], allow_duplicates=True)
        return table


def _slopes(rows: Floats, values: Floats, ridge: float) -> Floats:
    # Taking off one row first makes a constant column exactly zero, free of rounding noise.
    shifted = rows - rows[0]
    width = rows.shape[1]
    design = np.vstack([shifted - shifted.mean(axis=0), np.sqrt(ridge) * np.eye(width)])
    target = np.r_[values - values.mean(), np.zeros(width)]
    return np.linalg.lstsq(design, target, rcond=1e-10)[0]
