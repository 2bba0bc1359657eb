"""Numbers as people write them. The text is parsed by this grammar, and never run.

sum      = product {("+" | "-") product}
product  = signed {("*" | "/") signed}
signed   = ("+" | "-") signed | power
power    = [decimal] name ["^" signed] | primary ["^" signed]
primary  = decimal ["%"] | "(" sum ")" | "e"
name     = ("exp" | "ln" | "sqrt") "(" sum ")" | "lam"
"""

import re
from fractions import Fraction
from itertools import dropwhile

from . import arithmetic
from .arithmetic import NoValue
from .errors import InputError, Undecided, quoted
from .exponent import Exponent
from .factored import metered
from .literals import DECIMAL, not_a_number, read_literal, within_limit

MAX_TOKENS = 200

_TOKEN = re.compile(rf"{DECIMAL}|\*\*|[A-Za-z]+|\S")
_SPELLINGS = {"**": "^", "×": "*", "·": "*", "λ": "lam", "lambda": "lam", "√": "sqrt"}
_FUNCTIONS = {"exp": arithmetic.exp, "ln": arithmetic.ln, "sqrt": arithmetic.sqrt}
_FORMS = "1/400, 2.5e-3, 2^32, ln(3)/30 or 1/(1+exp(5))"


def parse(text: str, name: str, lam: Exponent | None = None) -> Exponent:
    """The value of the text. It may be a multiple of `lam`, if that is given."""
    parser = _Parser(text, name, lam)
    try:
        with metered():
            return parser.whole()
    except NoValue as error:
        raise InputError(f"{name} = {quoted(text)} {error}") from None
    except Undecided:
        raise InputError(
            f"{name} = {quoted(text)} has a part too near 0 to tell from it; write it more simply"
        ) from None


class _Parser:
    def __init__(self, text: str, name: str, lam: Exponent | None) -> None:
        self._text, self._name, self._lam = text, name, lam
        tokens = [match[0] for match in _TOKEN.finditer(text)]
        self._left = [_SPELLINGS.get(token, token) for token in reversed(tokens)]

    def whole(self) -> Exponent:
        if len(self._left) > MAX_TOKENS:
            raise NoValue(f"is past the limit of {MAX_TOKENS} numbers and signs; write it more simply")
        is_multiple = "lam" in self._left
        if is_multiple and self._lam is None:
            raise NoValue("cannot refer to lam; write a number such as 1/400 or ln(3/2)")
        value = self._sum()
        if self._left:
            raise self._misread()
        return arithmetic.multiple_of(self._lam, value) if is_multiple and self._lam else value

    def _sum(self) -> Exponent:
        value = self._product()
        while sign := self._take("+", "-"):
            value = self._checked(value + self._product() * (1 if sign == "+" else -1))
        return value

    def _product(self) -> Exponent:
        value = self._signed()
        while sign := self._take("*", "/"):
            if sign == "/" and self._has_bare_factor():
                raise NoValue("may mean (a/b)*c or a/(b*c); write the * and the brackets")
            operation = arithmetic.times if sign == "*" else arithmetic.over
            value = self._checked(operation(value, self._signed()))
        return value

    def _signed(self) -> Exponent:
        if sign := self._take("+", "-"):
            return self._signed() * (1 if sign == "+" else -1)
        return self._power()

    def _power(self) -> Exponent:
        if self._has_bare_factor():
            return arithmetic.times(self._decimal(), self._power())
        base = self._primary()
        if not self._take("^"):
            return base
        if self._has_bare_factor():
            raise NoValue("may mean (a^b)*c or a^(b*c); write the * and the brackets")
        return self._checked(arithmetic.power(base, self._signed()))

    def _primary(self) -> Exponent:
        if self._take("lam"):
            return arithmetic.LAM
        if self._take("e"):
            return arithmetic.exp(Exponent.of(1))
        if self._take("log"):
            raise NoValue("does not say the base of its logarithm; write ln for the natural one")
        if function := self._take(*_FUNCTIONS):
            return self._checked(_FUNCTIONS[function](self._bracketed()))
        if self._left[-1:] == ["("]:
            return self._bracketed()
        number = self._decimal()
        return number * Fraction(1, 100) if self._take("%") else number

    def _bracketed(self) -> Exponent:
        if not self._take("("):
            raise self._misread()
        value = self._sum()
        if not self._take(")"):
            raise self._misread()
        return value

    def _decimal(self) -> Exponent:
        if not (self._left and re.fullmatch(DECIMAL, self._left[-1])):
            raise self._misread()
        return Exponent.of(read_literal(self._left.pop(), self._name))

    def _has_bare_factor(self) -> bool:
        """Whether a number comes next with a name right after it, as in 4λ or -2ln(3)."""
        ahead = list(dropwhile(lambda token: token in ("+", "-"), reversed(self._left)))
        return len(ahead) > 1 and ahead[1] in (*_FUNCTIONS, "lam") and bool(re.fullmatch(DECIMAL, ahead[0]))

    def _take(self, *wanted: str) -> str | None:
        return self._left.pop() if self._left and self._left[-1] in wanted else None

    def _checked(self, value: Exponent) -> Exponent:
        for number in (value.rational, *(multiple for _, multiple in value.logs)):
            within_limit(number, self._name)
        return value

    def _misread(self) -> InputError:
        return not_a_number(self._text, self._name, _FORMS + " or 2*lam" * (self._lam is not None))
