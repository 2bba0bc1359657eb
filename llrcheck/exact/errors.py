"""The two ways in which a computation ends without a result."""


class InputError(ValueError):
    """Bad input, or input past a stated limit. The message names the cause and the cure."""


class Undecided(ArithmeticError):
    """A precision or work limit was reached before the answer was certain."""


def quoted(value: object) -> str:
    """A user's text, made short and safe to print on one line."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
