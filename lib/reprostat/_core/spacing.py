"""Whether times are evenly spaced, as people mean it: calendar months and trading days count."""

import numpy as np
from numpy.typing import NDArray

# Markets close for about 4% of weekdays, and for up to a working week at a time.
_HOLIDAY_SHARE = 0.12
_LONGEST_CLOSURE = 6


def first_uneven(times: NDArray) -> int | None:
    """The position of the first time after an odd gap, or None. The times must be increasing."""
    if len(times) < 3:
        return None
    odd = [_odd_gaps(np.diff(times))]
    if odd[0].any() and times.dtype.kind == "M":
        days = times.astype("datetime64[D]")
        lengths = np.diff(days).astype(int)
        odd.append(_odd_gaps(lengths) | (lengths == 0))
        # The same week or month, give or take a weekend and a holiday.
        for periods in ((days.astype(int) + 3) // 7, days.astype("datetime64[M]").astype(int)):
            steps = np.diff(periods)
            drift = np.abs(lengths - np.median(lengths)) > min(7, 0.45 * np.median(lengths))
            odd.append(_odd_gaps(steps) | (steps == 0) | drift)
        if np.is_busday(days).all():
            steps = np.busday_count(days[:-1], days[1:])
            few_holidays = np.sum(steps > 1) <= max(1, _HOLIDAY_SHARE * len(steps))
            odd.append((steps == 0) | (steps > (_LONGEST_CLOSURE if few_holidays else 1)))
    fewest = min(odd, key=np.sum)
    return int(fewest.argmax()) + 1 if fewest.any() else None


def _odd_gaps(gaps: NDArray) -> NDArray[np.bool_]:
    usual = np.sort(gaps)[(len(gaps) - 1) // 2]
    return ~np.isclose(gaps, usual, rtol=1e-6, atol=0) if gaps.dtype.kind == "f" else gaps != usual
