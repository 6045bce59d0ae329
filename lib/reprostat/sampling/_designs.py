"""Sampling designs. Each can list all its samples, or draw some at random."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import combinations, islice, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reprostat._core.checks import Floats, Seed, as_count, as_generator, as_number, require_size
from reprostat.sampling._inputs import as_flags, as_strata, of_stratum

Units = NDArray[np.intp]

# A batch of weights stays near the processor's cache, whatever the population's size.
_BATCH_ENTRIES = 2**19


class Samples(NamedTuple):
    """A batch of samples, with a row for each sample and a column for each unit.

    Attributes
    ----------
    weights : ndarray
        Zero for a unit that was not measured. ``weights @ y`` gives the sample means.
    first_phase : ndarray
        The same for the larger sample in which only x is measured. A design with one phase
        repeats `weights` here.

    Examples
    --------
    >>> SimpleRandomSampling(10, 4).draw(3, rng=1).weights.shape
    (3, 10)
    """

    weights: Floats
    first_phase: Floats


class Design(ABC):
    """A rule that gives each sample of a finite population its probability.

    Attributes
    ----------
    population : int
        How many units there are.

    Examples
    --------
    >>> isinstance(SimpleRandomSampling(10, 4), Design)
    True
    """

    population: int

    @property
    @abstractmethod
    def count(self) -> int:
        """How many different samples are possible."""

    @abstractmethod
    def _enumerate(self) -> Iterator[tuple[Floats | float, Samples]]:
        """Every sample once, in batches, with the probability of each."""

    @abstractmethod
    def _draw(self, size: int, rng: np.random.Generator) -> Samples: ...

    def draw(self, size: int, *, rng: Seed = None) -> Samples:
        """Draw `size` independent samples."""
        return self._draw(as_count(size, "size"), as_generator(rng))

    @property
    def _batch(self) -> int:
        return max(1, _BATCH_ENTRIES // self.population)

    def _spread(self, units: Units, weights: Floats | float) -> Floats:
        rows = np.zeros((len(units), self.population))
        np.put_along_axis(rows, units, weights, axis=1)
        return rows

    def __repr__(self) -> str:
        digits = math.log10(self.count)
        count = f"{self.count:,}" if digits < 12 else f"about 10^{digits:.0f}"
        return f"{type(self).__name__} of {self.population:,} units: {count} possible samples"


def _subsets(population: int, size: int, batch: int) -> Iterator[Units]:
    remaining = combinations(range(population), size)
    while chosen := list(islice(remaining, batch)):
        yield np.array(chosen, dtype=np.intp)


def _shuffled(units: Units, size: int, rng: np.random.Generator) -> Units:
    return rng.permuted(np.tile(units, (size, 1)), axis=1)


class SimpleRandomSampling(Design):
    """Simple random sampling without replacement, in one phase or two.

    Parameters
    ----------
    population, n : int
        The sizes of the population and of the sample.
    first_phase : int, optional
        The size of a first sample, from which the `n` units are then drawn.

    Examples
    --------
    >>> SimpleRandomSampling(30, 6)
    SimpleRandomSampling of 30 units: 593,775 possible samples
    """

    def __init__(self, population: int, n: int, *, first_phase: int | None = None) -> None:
        self.population = as_count(population, "population")
        self._n = as_count(n, "n", maximum=population)
        self._outer = as_count(
            n if first_phase is None else first_phase, "first_phase", minimum=n, maximum=population
        )

    @property
    def count(self) -> int:
        """How many different samples are possible."""
        return math.comb(self.population, self._outer) * math.comb(self._outer, self._n)

    def _samples(self, inner: Units, outer: Units) -> Samples:
        weights = self._spread(inner, 1 / self._n)
        one_phase = self._outer == self._n
        return Samples(weights, weights if one_phase else self._spread(outer, 1 / self._outer))

    def _enumerate(self) -> Iterator[tuple[Floats | float, Samples]]:
        for places in _subsets(self._outer, self._n, self._batch):
            for outer in _subsets(self.population, self._outer, self._batch // len(places)):
                inner = outer[:, places].reshape(-1, self._n)
                yield 1 / self.count, self._samples(inner, outer.repeat(len(places), axis=0))

    def _draw(self, size: int, rng: np.random.Generator) -> Samples:
        order = _shuffled(np.arange(self.population), size, rng)
        return self._samples(order[:, : self._n], order[:, : self._outer])


class FollowUpSampling(Design):
    """Stratified sampling in which one in `k` non-respondents is followed up.

    This is the design of Hansen and Hurwitz. The size of the follow-up is rounded up. If every
    unit responds, it is plain stratified sampling.

    Parameters
    ----------
    responds : sequence of bool
        For each unit of the population, whether it would answer the first request.
    n : int or dict
        The sample size in each stratum.
    k : float or dict
        At least 1; for all strata, or by stratum.
    strata : sequence, optional
        Each unit's stratum.

    Examples
    --------
    >>> FollowUpSampling([True, True, False, False], 2, k=2).count
    7
    """

    def __init__(
        self, responds: ArrayLike, n: Any, *, k: Any, strata: ArrayLike | None = None
    ) -> None:
        self._silent = ~as_flags(responds, "responds")
        self.population = self._silent.size
        require_size(self.population, 1, "unit")
        self._strata: list[tuple[Units, int, float]] = []
        for label, units in as_strata(strata, self.population).items():
            size = as_count(of_stratum(n, label, "n"), "n", maximum=units.size)
            one_in = as_number(of_stratum(k, label, "k"), "k")
            if one_in < 1:
                raise ValueError(f"k must be at least 1, but is {one_in:g}")
            self._strata.append((units, size, one_in))

    @property
    def count(self) -> int:
        """How many different samples are possible."""
        count = 1
        for units, n, k in self._strata:
            silent = int(self._silent[units].sum())
            count *= sum(
                math.comb(silent, j)
                * math.comb(units.size - silent, n - j)
                * math.comb(j, math.ceil(j / k))
                for j in range(n + 1)
            )
        return count

    def _in_order(self, chosen: Units, stratum_size: int, k: float) -> Samples:
        """One stratum's weights, when the first non-respondents listed are followed up."""
        silent = self._silent[chosen]
        missed = silent.sum(axis=1, keepdims=True)
        followed = np.maximum(np.ceil(missed / k), 1)
        if_silent = np.where(silent.cumsum(axis=1) <= followed, missed / followed, 0)
        boost = np.where(silent, if_silent, 1)
        share = stratum_size / self.population / chosen.shape[1]
        return Samples(self._spread(chosen, share * boost), self._spread(chosen, share))

    def _outcomes(self, units: Units, n: int, k: float) -> tuple[Floats, Units]:
        probabilities, orders = [], []
        for sample in combinations(units.tolist(), n):
            silent = [unit for unit in sample if self._silent[unit]]
            choices = list(combinations(silent, math.ceil(len(silent) / k)))
            orders += [[*first, *(u for u in sample if u not in first)] for first in choices]
            probabilities += [1 / len(choices)] * len(choices)
        return np.array(probabilities) / math.comb(units.size, n), np.array(orders)

    def _join(self, chosen: list[Units]) -> Samples:
        parts = [
            self._in_order(rows, units.size, k)
            for rows, (units, _, k) in zip(chosen, self._strata, strict=True)
        ]
        return Samples(*np.sum(parts, axis=0))

    def _enumerate(self) -> Iterator[tuple[Floats | float, Samples]]:
        outcomes = [self._outcomes(*stratum) for stratum in self._strata]
        remaining = product(*(range(len(chances)) for chances, _ in outcomes))
        while batch := list(islice(remaining, self._batch)):
            picked = [
                (chances[picks], orders[picks])
                for (chances, orders), picks in zip(outcomes, np.transpose(batch), strict=True)
            ]
            yield np.prod([p for p, _ in picked], axis=0), self._join([o for _, o in picked])

    def _draw(self, size: int, rng: np.random.Generator) -> Samples:
        return self._join([_shuffled(units, size, rng)[:, :n] for units, n, _ in self._strata])


class InverseSampling(Design):
    """Draw without replacement until `stop` units have proved to be out of scope.

    Every unit drawn has the same weight, so ``weights > 0`` marks the sample.

    Parameters
    ----------
    out_of_scope : sequence of bool
        For each unit of the frame, whether it is out of scope.
    stop : int
        How many such units end the sampling.

    Examples
    --------
    >>> InverseSampling([False, False, False, True, True], stop=2).count
    8
    """

    def __init__(self, out_of_scope: ArrayLike, *, stop: int) -> None:
        self._out = as_flags(out_of_scope, "out_of_scope")
        self.population = self._out.size
        self._stop = as_count(stop, "stop")
        if self._stop > self._out.sum():
            raise ValueError(f"stop is {stop}, but only {self._out.sum()} units are out of scope")

    @property
    def count(self) -> int:
        """How many different samples are possible."""
        out = int(self._out.sum())
        return math.comb(out, self._stop) << (self.population - out)

    def _enumerate(self) -> Iterator[tuple[Floats | float, Samples]]:
        inside, outside = np.flatnonzero(~self._out), np.flatnonzero(self._out)
        for n in range(self._stop, self._stop + inside.size + 1):
            # These n units come first, and one of those out of scope is the last of them.
            probability = self._stop / n / math.comb(self.population, n)
            for ends in _subsets(outside.size, self._stop, self._batch):
                for kept in _subsets(inside.size, n - self._stop, self._batch // len(ends)):
                    both = self._spread(inside[kept], 1 / n)[:, None]
                    both = both + self._spread(outside[ends], 1 / n)
                    weights = both.reshape(-1, self.population)
                    yield probability, Samples(weights, weights)

    def _draw(self, size: int, rng: np.random.Generator) -> Samples:
        order = _shuffled(np.arange(self.population), size, rng)
        out = self._out[order]
        drawn = out.cumsum(axis=1) - out < self._stop
        weights = self._spread(order, drawn / drawn.sum(axis=1, keepdims=True))
        return Samples(weights, weights)
