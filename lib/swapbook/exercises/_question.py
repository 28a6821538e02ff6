"""A numeric question: its answer, and the wrong answers that usual mistakes lead to."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

PERCENT = "That is in percent. Rates and shares are decimals here: 5% is 0.05."
WRONG_SIDE = "The size is right but the sign is not. Values are the fixed payer's."
CLOSING_BALANCE = "That charges interest on each period's closing balance. Use the opening one."
UNAGED_CURVE = "That counts days from the swap's start. Today's curve counts them from today."
ROUNDED_FACTOR = "That uses discount factors rounded to four places. Round only the result."


@dataclass(frozen=True)
class Question:
    """`mistakes` maps the feedback for a usual mistake to the answer that it produces.

    `revisit` names what to reread, as in "equation (1.3)". `text` and `working` are Markdown
    for problem sets; a notebook states its exercises in its own cells.
    """

    answer: float
    tolerance: float
    revisit: str
    unit: Literal["rate", "value", "number"] = "number"
    mistakes: Mapping[str, float] = field(default_factory=dict)
    text: str = ""
    working: str = ""

    def usual_mistakes(self) -> dict[str, float]:
        """The question's own mistakes, and those that go with its unit."""
        by_unit = {"rate": {PERCENT: self.answer * 100}, "value": {WRONG_SIDE: -self.answer}}
        return by_unit.get(self.unit, {}) | dict(self.mistakes)

    def fault(self, answer: object) -> str:
        """What is wrong with `answer`; empty if it is right."""
        given = _as_number(answer)
        if given is None:
            return "Give one plain number, with no quotes, commas, dollar or percent sign."
        if abs(given - self.answer) <= self.tolerance:
            return ""
        if self.unit == "rate" and abs(given / 100 - self.answer) <= 100 * self.tolerance:
            return f"{PERCENT} Revisit {self.revisit}."
        mistakes = sorted(self.usual_mistakes().items(), key=lambda item: abs(item[1] - given))
        if mistakes and abs(given - mistakes[0][1]) <= self.tolerance:
            return f"{mistakes[0][0]} Revisit {self.revisit}."
        if abs(given - self.answer) <= min(100 * self.tolerance, abs(self.answer) / 100):
            return f"That is close. Keep more digits all the way, or revisit {self.revisit}."
        return f"Revisit {self.revisit}, or open the hint."


def _as_number(answer: object) -> float | None:
    try:
        array = np.asarray(answer)
    except ValueError:
        return None
    if array.size != 1 or array.dtype.kind not in "iuf" or not math.isfinite(array.item()):
        return None
    return float(array.item())
