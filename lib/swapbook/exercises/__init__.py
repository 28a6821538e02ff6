"""Self-checking exercises: `check("1.2", answer)` says whether an answer is right, and why not."""

import html
import importlib
from collections.abc import Callable
from dataclasses import dataclass

from swapbook.exercises._question import Question

__all__ = ["check"]

# Each module lists its numeric exercises in EXERCISES. A released number keeps its question.
_CHAPTERS = {
    "0": "primer",
    "1": "amortizing",
    "2": "adjustable",
    "3": "index_amortizing",
    "4": "model_risk",
    "5": "market",
}


@dataclass(frozen=True)
class Feedback:
    """The verdict on one answer."""

    correct: bool
    message: str

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return self.message

    def _repr_html_(self) -> str:
        colour = "#008a64" if self.correct else "#8a8a8a"
        style = f"border-left:4px solid {colour}; padding:0.2em 0.7em"
        return f'<div style="{style}">{html.escape(self.message)}</div>'


def check(exercise: str, answer: object = None) -> Feedback:
    """Judge `answer` to an exercise such as "1.2", without giving the right one away."""
    question = _find(str(exercise))
    if answer is None or answer is ...:
        return Feedback(False, f"Exercise {exercise} is waiting: replace None with your answer.")
    fault = question.fault(answer)
    return Feedback(not fault, f"Not yet. {fault}" if fault else "Correct.")


def _find(exercise: str) -> Question:
    questions = _chapter(exercise.partition(".")[0])
    if exercise not in questions:
        known = f" This notebook checks {', '.join(questions)}." if questions else ""
        raise ValueError(f'Exercise {exercise!r} has no check. Give a number like "1.2".{known}')
    return questions[exercise]()


def _chapter(number: str) -> dict[str, Callable[[], Question]]:
    if number not in _CHAPTERS:
        return {}
    return dict(importlib.import_module(f"{__name__}.{_CHAPTERS[number]}").EXERCISES)
