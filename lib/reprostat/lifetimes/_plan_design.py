"""Finds the smallest sampling plan that meets given risks."""

import bisect
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special, stats

from reprostat._core.checks import Floats, as_choice, as_count, as_level
from reprostat.lifetimes._plans import SamplingPlan, as_method, failure_probability
from reprostat.lifetimes._smoothing import as_smoothing, smoothed_cdf, variance_factor

_LARGEST = 1_000_000
_LARGEST_CONVOLVED = 500  # every size costs two convolutions


def _blocks(largest: int) -> Iterator[Floats]:
    start = 1
    while start <= largest:
        stop = min(2 * start + 128, largest + 1)
        yield np.arange(start, stop, dtype=float)
        start = stop


def design_plan(
    good: float,
    poor: float,
    *,
    producer_risk: float = 0.05,
    consumer_risk: float = 0.1,
    method: str = "exact",
    smoothing: float = 1.0,
    modified: bool = False,
) -> SamplingPlan:
    """The plan with the fewest items, and then the least `c`, that meets both risks.

    Parameters
    ----------
    good, poor : float
        The chance that an item fails during the test, in a good lot and in a poor one. For any
        lifetime law that is ``law.cdf(test_time)``.
    producer_risk, consumer_risk : float
        The greatest chances of rejecting the good lot, and of accepting the poor one.
    method : {"exact", "normal", "poisson"}
        As in `SamplingPlan.oc`. A plan from an approximation may miss its risks.
    smoothing, modified
        As in `smooth_counts`. The risks then hold only while all lots have the same quality.

    Notes
    -----
    The search stops at a million items, or at 500 for an exact smoothed plan.

    Examples
    --------
    >>> design_plan(0.2, 0.5)
    SamplingPlan(n=21, c=7)
    """
    good, poor = as_level(good, "good"), as_level(poor, "poor")
    if good >= poor:
        raise ValueError(f"a good lot must fail less often than a poor one: {good:g}, {poor:g}")
    alpha, beta = as_level(producer_risk, "producer_risk"), as_level(consumer_risk, "consumer_risk")
    smoothing = as_smoothing(smoothing)
    smoothed = modified or smoothing < 1
    convolved = as_method(method, smoothed) == "exact" and smoothed

    def least_c_and_its_risk(n: Floats) -> tuple[Floats, Floats]:
        if method == "normal":
            scale = np.sqrt(variance_factor(smoothing, modified) * n)
            c = np.ceil(n * good - special.ndtri(alpha) * scale * np.sqrt(good * (1 - good)))
            c = np.maximum(c, 0)
            return c, special.ndtr((c - n * poor) / (scale * np.sqrt(poor * (1 - poor))))
        if method == "poisson":
            c = stats.poisson.ppf(1 - alpha, n * good)
            return c, stats.poisson.cdf(c, n * poor)
        if smoothed:
            good_cdf, poor_cdf = (
                smoothed_cdf(int(n[0]), smoothing, modified, p, p, 1) for p in (good, poor)
            )
            least = np.flatnonzero(good_cdf >= 1 - alpha)[:1]
            return least.astype(float), poor_cdf[least]
        c = stats.binom.ppf(1 - alpha, n, good)
        return c, stats.binom.cdf(c, n, poor)

    # A size that works may be followed by one that does not, so bisection would be wrong.
    largest = _LARGEST_CONVOLVED if convolved else _LARGEST
    for sizes in np.arange(1.0, largest + 1)[:, None] if convolved else _blocks(largest):
        c, risk = least_c_and_its_risk(sizes)
        if (works := np.flatnonzero((risk <= beta) & (c < sizes))).size:
            n, least = int(sizes[works[0]]), int(c[works[0]])
            return SamplingPlan(n, least, smoothing=smoothing, modified=modified)
    raise ValueError(f"no plan of up to {largest:,} items tells {good:g} from {poor:g}")


def life_test_plan(
    law: Any, test_time: float, c: int, *, confidence_level: float = 0.95, method: str = "exact"
) -> SamplingPlan:
    """The smallest plan with acceptance number `c` that protects the consumer.

    Parameters
    ----------
    law : frozen SciPy distribution
        The lifetimes of a lot that just fails the specification.
    test_time : float
        When the test stops, in the units of `law`.
    c : int
        The most failures that a lot may show and be accepted.
    confidence_level : float
        The least chance of rejecting such a lot.
    method : {"exact", "poisson"}
        The law of the count: binomial, or its Poisson approximation.

    Examples
    --------
    >>> life_test_plan(stats.expon(scale=1000), 100, 0)
    SamplingPlan(n=30, c=0)
    """
    chance = failure_probability(law, test_time)
    c, risk = as_count(c, "c", minimum=0), 1 - as_level(confidence_level)
    exact = as_choice(method, "method", ("exact", "poisson")) == "exact"

    def protects(n: int) -> bool:
        accepted = special.betaincc(c + 1, n - c, chance) if exact else special.pdtr(c, n * chance)
        return bool(accepted <= risk)

    n = bisect.bisect_left(range(_LARGEST + 1), True, lo=c + 1, key=protects)
    if n > _LARGEST:
        raise ValueError(f"the plan needs over {_LARGEST:,} items: test for longer, or lower c")
    return SamplingPlan(n, c)
