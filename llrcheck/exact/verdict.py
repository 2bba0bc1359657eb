"""What every result that has a verdict shares."""

from typing import Literal, TypeAlias

Verdict: TypeAlias = Literal["certified", "refuted", "undecided"]


class Judged:
    """A result with a `verdict`. It is true in an `if` or an `assert` only when that is `certified`."""

    def __bool__(self) -> bool:
        verdict = self.verdict  # type: ignore[attr-defined]  # a field of some results, a property of others
        return bool(verdict == "certified")
