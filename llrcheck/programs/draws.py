"""The `random` argument: how each draw reads its parameter, and drawing for real."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from types import FunctionType
from typing import Any, NamedTuple

from flint import arb
from gmpy2 import mpq

from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.lazy import Real, Value, ball_of, exp
from ..exact.reading import read_eps, read_lam, read_probability
from ..sampling import samplers
from ..sampling.inversion import inversion
from ..sampling.randomness import Randomness
from .noisy import Noisy, plain
from .values import SCALARS, FrozenDict, FrozenList, Refusal, frozen


class Density(NamedTuple):
    """The name of a draw of whole numbers, and its parameter as the program gave it."""

    kind: str
    parameter: Any


class Draws(ABC):
    """The methods with a docstring are what a program may call."""

    def coin(self, p: Any) -> bool:
        """True with chance p."""
        return self._toss(*_chances(plain(p), False))

    def coin_exp(self, x: Any) -> bool:
        """True with chance e^-x."""
        return self._toss(*_chances(plain(x), True))

    def below(self, n: Any) -> Any:
        """Uniform on 0, ..., n - 1."""
        if type(count := plain(n)) is not int or count < 1:
            raise InputError(f"below takes a whole number of at least 1; got {quoted(count)}")
        return self._draw(Density("below", count))

    def discrete_laplace(self, rate: Any) -> Any:
        """Mass proportional to exp(-rate·|k|), on all integers."""
        return self._draw(_density("discrete_laplace", plain(rate)))

    def geometric(self, rate: Any) -> Any:
        """Mass proportional to exp(-rate·k), on 0, 1, 2, ..."""
        return self._draw(_density("geometric", plain(rate)))

    def retry(self, function: Any, *arguments: Any) -> Any:
        """function(random, *arguments), again until it is not None."""
        return self._retry(*frozen((function, arguments), _closed))

    @abstractmethod
    def _toss(self, heads: Value, tails: Value) -> bool: ...

    @abstractmethod
    def _draw(self, density: Density) -> Any: ...

    @abstractmethod
    def _retry(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any: ...


class Sampled(Draws):
    """With the exact samplers."""

    def __init__(self, randomness: Randomness) -> None:
        self._randomness = randomness
        self._samplers: dict[object, Callable[[], int]] = {}

    def _toss(self, heads: Value, tails: Value) -> bool:
        if not isinstance(heads, Real):
            return self._randomness.bernoulli(int(heads.numerator), int(heads.denominator))
        if heads not in self._samplers:
            self._samplers[heads] = inversion(lambda k: arb(1) if k else ball_of(tails), self._randomness)
        return self._samplers[heads]() > 0

    def _draw(self, density: Density) -> int:
        if density.kind == "below":
            return self._randomness.below(density.parameter)
        if density not in self._samplers:
            sampler = samplers.geometric if density.kind == "geometric" else samplers.discrete_laplace
            self._samplers[density] = sampler(rate_of(density), self._randomness)
        return self._samplers[density]()

    def _retry(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        while (result := function(self, *arguments)) is None:
            pass
        return result


class Scripted(Draws):
    """Each draw takes the next of the given values. So does each `retry`: its result, or None to run it."""

    def __init__(self, values: Iterable[Any]) -> None:
        self._values = iter(values)

    def _toss(self, heads: Value, tails: Value) -> bool:
        return bool(next(self._values))

    def _draw(self, density: Density) -> Any:
        return next(self._values)

    def _retry(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        result = next(self._values)
        return function(self, *arguments) if result is None else result


def rate_of(density: Density) -> Exponent:
    return read_lam(density.parameter)


@lru_cache(maxsize=4096, typed=True)
def _density(kind: str, rate: Any) -> Density:
    try:
        read_lam(rate)
    except InputError as error:
        raise InputError(str(error).replace("lam", "the rate", 1)) from None
    return Density(kind, rate)


@lru_cache(maxsize=4096, typed=True)
def _chances(given: Any, is_exponent: bool) -> tuple[Value, Value]:
    heads = (
        exp(-read_eps(given, "the x of coin_exp"))
        if is_exponent
        else read_probability(given, "the p of coin")
    )
    return heads, mpq(1) - heads


def _closed(value: Any) -> Any:
    """An attempt must leave no trace for the next, and must not depend on a draw outside it."""
    if type(value) is Noisy:
        raise Refusal("retry cannot take noise from outside; draw it inside the function that is retried")
    if type(value) is FunctionType and not value.__closure__:
        held = (*(value.__defaults__ or ()), *(value.__kwdefaults__ or {}).values())
    elif type(value) is partial:
        held = (value.func, *value.args, *value.keywords.values())
    elif type(value) is tuple:
        held = value
    elif type(value) in (*SCALARS, range, FrozenList, FrozenDict):
        held = ()
    else:
        raise Refusal(
            "attempts of retry could share state; give it a function that uses no variable of an enclosing "
            "one, and pass it plain values as arguments"
        )
    for part in held:
        _closed(part)
    return value
