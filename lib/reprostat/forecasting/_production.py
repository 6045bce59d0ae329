"""How a fished stock grows: the Schaefer, Fox and Pella-Tomlinson curves."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reprostat._core.checks import Floats, as_choice, as_number
from reprostat.forecasting._columns import checked_column

_SHAPES = {"fox": 1.0, "schaefer": 2.0, "pella-tomlinson": None}


class ReferencePoints(NamedTuple):
    """The maximum sustainable yield, and the biomass and yearly fishing rate that give it."""

    msy: float
    biomass: float
    fishing_rate: float


def shape_of(model: str, shape: float | None) -> float | None:
    """The exponent n of a model, or None if it is free."""
    fixed = _SHAPES[as_choice(model, "model", tuple(_SHAPES))]
    if shape is None:
        return fixed
    if fixed is not None:
        raise ValueError(f"shape is for the pella-tomlinson model, not for {model}")
    return as_number(shape, "shape", positive=True)


def as_proportion(value: float) -> float:
    if as_number(value, "initial_proportion", positive=True) > 1:
        raise ValueError(f"initial_proportion must be at most 1 (unfished), but is {value:g}")
    return float(value)


def _curve(
    capacity: float, growth_rate: float, model: str, shape: float | None
) -> tuple[float, float, float]:
    if (exponent := shape_of(model, shape)) is None:
        raise ValueError("the pella-tomlinson model needs a shape")
    return (
        as_number(capacity, "capacity", positive=True),
        as_number(growth_rate, "growth_rate", positive=True),
        exponent,
    )


def peak(capacity: float, rate: float, shape: float) -> ReferencePoints:
    biomass = capacity * math.exp(-1 if shape == 1 else -math.log(shape) / (shape - 1))
    return ReferencePoints(biomass * rate / shape, biomass, rate / shape)


def trajectory(
    catch: list[float], capacity: float, rate: float, shape: float, initial: float
) -> list[float]:
    """Biomass at the start of each year. It stops short if the stock runs out."""
    level, bend = initial * capacity, shape - 1
    levels = [level]
    for taken in catch:
        log_share = math.log(level / capacity)
        room = -math.expm1(bend * log_share) / bend if bend else -log_share
        level += rate * level * room - taken
        if level <= 0:
            break
        levels.append(level)
    return levels


def reference_points(
    capacity: float, growth_rate: float, *, model: str = "schaefer", shape: float | None = None
) -> ReferencePoints:
    """Find the top of the production curve, r B (1 - (B/K)^(n-1)) / (n - 1).

    Parameters
    ----------
    capacity, growth_rate : float
        K, in the units of the catch, and r, per year.
    model : {"schaefer", "fox", "pella-tomlinson"}
        Schaefer's has n = 2, and Fox's is the limit n = 1.
    shape : float, optional
        The n of the Pella-Tomlinson model.

    Examples
    --------
    >>> print(*np.round(reference_points(1000, 0.4), 3))
    100.0 500.0 0.2
    """
    return peak(*_curve(capacity, growth_rate, model, shape))


def project_biomass(
    catch: ArrayLike,
    capacity: float,
    growth_rate: float,
    *,
    model: str = "schaefer",
    shape: float | None = None,
    initial_proportion: float = 1.0,
) -> Floats:
    """Give the biomass at the start of each year, and after the last catch.

    Each year the stock grows and loses its catch. A catch that exhausts it is an error.

    Parameters
    ----------
    catch : array_like
        The catch of each year, in order.
    capacity, growth_rate, model, shape
        As in `reference_points`.
    initial_proportion : float
        The first biomass as a share of the capacity: 1 is an unfished stock.

    Examples
    --------
    >>> project_biomass([100, 0], 1000, 0.4).round().tolist()
    [1000.0, 900.0, 936.0]
    """
    taken = checked_column(catch, "catch", signed=False).tolist()
    curve = _curve(capacity, growth_rate, model, shape)
    levels = trajectory(taken, *curve, as_proportion(initial_proportion))
    if len(levels) <= len(taken):
        raise ValueError(f"the stock runs out in year {len(levels)} of {len(taken)}")
    return np.array(levels)
