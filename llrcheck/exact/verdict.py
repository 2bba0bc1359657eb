"""What every result that has a verdict shares."""

from typing import Literal, TypeAlias

Verdict: TypeAlias = Literal["certified", "refuted", "undecided"]


class Judged:
    """A result with a `verdict`. It is true in an `if` or an `assert` only when that is `certified`."""

    def __bool__(self) -> bool:
        verdict = self.verdict  # type: ignore[attr-defined]  # a field of some results, a property of others
        if verdict is None:
            raise TypeError(
                f"this {type(self).__name__} was held against no bound, so it is neither true nor false; "
                "compare one of its fields with your own bound"
            )
        return bool(verdict == "certified")
