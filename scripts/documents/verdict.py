"""What was checked, and what was wrong."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    NOT_MEASURED = "shown as measured, but not in the input"
    MOVED = "a measurement at a state that is not its own"
    AMBIENT = "a measurement at another ambient pressure than its own"
    MISSING = "an input value that is not printed"
    UNCERTAINTY = "an uncertainty that is not the one given"
    SENTENCE = "a number in a sentence that no table bears out"
    PLOTTED = "a plotted point that was not measured"
    NOT_UNDERSTOOD = "not understood"


@dataclass(frozen=True)
class Fault:
    kind: Kind
    document: str
    place: str
    words: str


@dataclass
class Verdict:
    checked: Counter[str] = field(default_factory=Counter)
    faults: list[Fault] = field(default_factory=list)


@dataclass(frozen=True)
class Log:
    """Writes to a verdict for one document."""

    verdict: Verdict
    document: str

    def count(self, what: str, number: int = 1) -> None:
        self.verdict.checked[f"{self.document}: {what}"] += number

    def fault(self, kind: Kind, place: str, words: str) -> None:
        self.verdict.faults.append(Fault(kind, self.document, place, words))
