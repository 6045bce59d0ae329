"""Families of lifetime laws, and fitting one to a sample that may be censored."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from reprostat._core.checks import (
    Floats,
    as_sample,
    as_vector,
    require_function,
    require_size,
)
from reprostat._core.equality import EqualByValue
from reprostat.inference._likelihood import LikelihoodFit, checked_starts, warn_at_boundary
from reprostat.inference._search import Bounds, Surface

POSITIVE = (0.0, math.inf)


@dataclass(frozen=True, repr=False, eq=False)
class Model(EqualByValue):
    """A family of laws, with what it takes to fit one. Calling it gives a SciPy distribution.

    Parameters
    ----------
    name : str
        For tables.
    law : scipy.stats.rv_continuous
        The family.
    bounds : dict
        Each parameter's name and (low, high), as in `maximize_likelihood`.
    starts : callable
        Takes the sample, and returns starting values that suit its scale.
    keywords : callable, optional
        Takes the parameters, and returns the keywords of `law`. By default they are the same.

    Examples
    --------
    >>> exponential = Model(
    ...     "exponential", stats.expon, {"rate": (0, np.inf)},
    ...     starts=lambda x: [[1 / x[0]]], keywords=lambda rate: {"scale": 1 / rate},
    ... )
    >>> round(fit_distribution([1, 2, 3], exponential).params["rate"], 4)
    0.5
    """

    name: str
    law: Any
    bounds: Bounds
    starts: Callable[[Floats], Iterable[Sequence[float]]]
    keywords: Callable[..., Mapping[str, float]] | None = None

    def __post_init__(self) -> None:
        require_function(self.law, "law")
        if not isinstance(self.bounds, Mapping):
            raise ValueError(f"bounds must be a dict of (low, high), but is {self.bounds!r:.60}")

    def _compared(self) -> dict[str, Any]:
        # SciPy's families are equal only to themselves, and pickling makes a copy.
        return vars(self) | {"law": type(self.law) if hasattr(self.law, "shapes") else self.law}

    def _log_likelihood(self, failed: Floats, survived: Floats, *params: float) -> float:
        keywords = self._keywords(params)
        total = self.law.logpdf(failed, **keywords).sum()
        return total + self.law.logsf(survived, **keywords).sum() if survived.size else total

    def _keywords(self, params: Sequence[float]) -> Mapping[str, float]:
        if len(params) != len(self.bounds):
            raise ValueError(f"{self.name} takes {', '.join(self.bounds)}, but got {len(params)}")
        return (
            self.keywords(*params) if self.keywords else dict(zip(self.bounds, params, strict=True))
        )

    def __call__(self, *params: float) -> Any:
        frozen = self.law(**self._keywords(params))
        if np.isnan(frozen.support()).any():
            raise ValueError(f"{params} is outside the range of {self!r}")
        return frozen

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(self.bounds)})"


class DistributionFit(LikelihoodFit):
    """A `LikelihoodFit` of a `Model`.

    Attributes
    ----------
    model : Model
        The family.
    """

    def __init__(self, model: Model, surface: Surface, starts: list[Floats], n: int) -> None:
        super().__init__(surface, starts, n)
        self.model = model

    @property
    def distribution(self) -> Any:
        """The fitted law, as a frozen SciPy distribution."""
        return self.model(*self.params.values())


def fit_distribution(
    data: ArrayLike,
    model: Model,
    *,
    censored: ArrayLike | None = None,
    starts: Iterable[Sequence[float]] | None = None,
) -> DistributionFit:
    """Fit a family to lifetimes by maximum likelihood. Warns if the fit ends at a boundary.

    Parameters
    ----------
    data : array_like
        Positive times, not all equal, with more failures than there are parameters. Missing ones
        are dropped, with a notice in the fit's ``warnings``.
    model : Model
        The family, such as `WEIBULL`.
    censored : array_like of bool, optional
        True where the item was still working at its time.
    starts : sequence of sequences, optional
        Starting values to use instead of the model's own.

    Examples
    --------
    >>> fit = fit_distribution([1, 10, 100], LOGNORMAL)
    >>> round(fit.params["median"], 3)
    10.0
    """
    if not isinstance(model, Model):
        given = getattr(model, "name", model)  # a SciPy family, perhaps the model's twin
        raise ValueError(
            f"the model must be a Model, such as WEIBULL or GLFR, but is {given!r:.60}"
        )
    values = as_vector(data)
    times, notices = as_sample(values, minimum=len(model.bounds) + 1, positive=True, varied=True)
    running = np.zeros(len(values), bool) if censored is None else np.asarray(censored)
    if running.shape != values.shape or not np.isin(running, (0, 1)).all():
        raise ValueError(f"censored needs True or False for each of the {len(values)} times")
    running = running[~np.isnan(values)]
    failed, survived = times[running == 0], times[running == 1]
    require_size(len(failed), len(model.bounds) + 1, "failure")
    if starts is None:
        require_function(model.starts, "the model's starts")
        starts = model.starts(times)
    surface = Surface(partial(model._log_likelihood, failed, survived), model.bounds)
    points = checked_starts(surface, starts)
    fit = DistributionFit(model, surface, points, len(times))
    fit._notices = tuple(notices)
    warn_at_boundary(fit, f"the {model.name} fit")
    return fit


def _log_moments(times: Floats) -> tuple[float, float]:
    logs = np.log(times)
    return float(logs.std()), math.exp(logs.mean())


def _weibull_start(times: Floats) -> list[tuple[float, float]]:
    spread, centre = _log_moments(times)
    shape = math.pi / math.sqrt(6) / spread
    return [(shape, centre * math.exp(np.euler_gamma / shape))]


# These are not lambdas, which cannot be pickled.
def _weibull_keywords(shape: float, scale: float) -> dict[str, float]:
    return {"c": shape, "scale": scale}


def _gamma_start(times: Floats) -> list[tuple[float, float]]:
    return [(times.mean() ** 2 / times.var(), times.mean())]


def _gamma_keywords(shape: float, mean: float) -> dict[str, float]:
    return {"a": shape, "scale": mean / shape}


def _lognormal_start(times: Floats) -> list[tuple[float, float]]:
    return [_log_moments(times)]


def _lognormal_keywords(sigma: float, median: float) -> dict[str, float]:
    return {"s": sigma, "scale": median}


WEIBULL = Model(
    "Weibull",
    stats.weibull_min,
    {"shape": POSITIVE, "scale": POSITIVE},
    _weibull_start,
    _weibull_keywords,
)
# The shape and the mean are orthogonal, where the shape and the scale lie along a narrow ridge.
GAMMA = Model(
    "gamma", stats.gamma, {"shape": POSITIVE, "mean": POSITIVE}, _gamma_start, _gamma_keywords
)
LOGNORMAL = Model(
    "lognormal",
    stats.lognorm,
    {"sigma": POSITIVE, "median": POSITIVE},
    _lognormal_start,
    _lognormal_keywords,
)
