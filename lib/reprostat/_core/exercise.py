"""Tells a student whether an answer is right, without showing the answer."""

import hashlib
import math
import numbers
from dataclasses import dataclass
from typing import Any

CORRECT = "✓ Correct."
WRONG = "✗ Not yet: that is not the answer to three significant digits."


@dataclass(frozen=True)
class Check:
    """The check of one computational exercise.

    Parameters
    ----------
    key : str
        What `key_for` gives for the right answer.

    Examples
    --------
    >>> check = Check(Check.key_for(3.14159))
    >>> check(3.14)
    ✓ Correct.
    """

    key: str

    @staticmethod
    def key_for(answer: float) -> str:
        """A digest of the answer, rounded to three significant digits."""
        return hashlib.sha256(f"{float(answer):z.2e}".encode()).hexdigest()[:10]

    def __call__(self, answer: Any) -> None:
        """Print whether `answer` is right. ``None`` stands for no answer yet."""
        if answer is None:
            print("Replace None with your answer, and run the cell to check it.")
        elif not isinstance(answer, numbers.Real) or math.isnan(answer):
            print(f"The answer is one number, but this is {type(answer).__name__} {answer!r:.40}.")
        else:
            # A right answer may sit just across a rounding boundary.
            keys = {self.key_for(float(answer) * nudge) for nudge in (0.9999, 1, 1.0001)}
            print(CORRECT if self.key in keys else WRONG)
