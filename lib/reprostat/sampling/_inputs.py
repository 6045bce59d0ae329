"""Input checks that the survey estimators share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reprostat._core.checks import Floats, as_vector, require_size


def as_flags(values: ArrayLike, name: str) -> NDArray[np.bool_]:
    flags = np.array(values)
    if flags.ndim != 1 or flags.dtype != bool:
        raise ValueError(f"{name} must be one sequence of True and False")
    return flags


def as_strata(strata: ArrayLike | None, size: int) -> dict[Any, NDArray[np.intp]]:
    """The positions of each stratum's units. With no strata, all belong to the stratum None."""
    import pandas as pd

    if strata is None:
        return {None: np.arange(size)}
    labels = np.asarray(strata, dtype=object)
    if labels.shape != (size,):
        raise ValueError(f"strata needs one label for each of the {size} units")
    if pd.isna(labels).any():
        raise ValueError("strata has a missing label")
    return {label: np.flatnonzero(labels == label) for label in dict.fromkeys(labels)}


def of_stratum(setting: Any, label: Any, name: str) -> Any:
    """Read a setting that is either given by stratum or common to all."""
    if not hasattr(setting, "keys"):
        return setting
    if label not in setting:
        raise ValueError(f"{name} has no entry for stratum {label!r}")
    return setting[label]


def as_weighted(values: ArrayLike, weights: ArrayLike | None, name: str) -> tuple[Floats, Floats]:
    """Values, and weights that sum to 1 in each row. Only unweighted units may be missing."""
    data = as_vector(values)
    require_size(data.size, 1)
    shares = np.ones(data.size) if weights is None else np.asarray(weights)
    if shares.dtype.kind not in "fiub" or shares.ndim not in (1, 2):
        raise ValueError("weights must be numbers, in one row or in a row for each sample")
    if shares.shape[-1] != data.size:
        raise ValueError(f"{name} has {data.size} values, but there are {shares.shape[-1]} weights")
    totals = shares.sum(axis=-1, keepdims=True)
    if not np.isfinite(totals).all() or (totals <= 0).any() or shares.min() < 0:
        raise ValueError("weights must be finite, not negative and not all zero")
    if shares[..., np.isnan(data)].any():
        raise ValueError(f"{name} is missing for a unit that has weight")
    return np.nan_to_num(data), shares / totals


def paired_means(
    y: ArrayLike,
    x: ArrayLike,
    x_mean: ArrayLike,
    weights: ArrayLike | None,
    x_weights: ArrayLike | None = None,
) -> tuple[Any, Any, Any]:
    """The sample means of y and of x, and the checked known mean of x."""
    study, shares = as_weighted(y, weights, "y")
    if np.shape(x) != study.shape:
        raise ValueError(f"y has {study.size} values, but x has shape {np.shape(x)}")
    auxiliary, x_shares = as_weighted(x, weights if x_weights is None else x_weights, "x")
    y_bar = shares @ study
    return y_bar, x_shares @ auxiliary, per_sample(x_mean, y_bar, "x_mean")


def per_sample(value: ArrayLike, like: Any, name: str) -> Floats:
    numbers = np.asarray(value)
    if numbers.dtype.kind not in "fiu" or not np.isfinite(numbers).all():
        raise ValueError(f"{name} must be a finite number")
    if numbers.shape not in ((), np.shape(like)):
        raise ValueError(f"{name} must be one number, or one for each sample")
    return numbers.astype(float)


def require_positive_means(x_bar: Any, x_mean: Any) -> None:
    if np.any(x_bar <= 0) or np.any(x_mean <= 0):
        raise ValueError("this estimator needs positive means of x, in the sample and in x_mean")


def finite_estimates(estimates: Any) -> Any:
    """A float for one sample, and an array for several."""
    if not np.isfinite(estimates).all():
        raise ValueError("the estimator is undefined here: the mean of x is too far from x_mean")
    return estimates if np.ndim(estimates) else float(estimates)
