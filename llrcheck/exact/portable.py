"""Pickling and deep copies of values that hold closures and balls, which `pickle` alone cannot take."""

import io
import pickle
import threading
from collections import ChainMap
from typing import Any, SupportsIndex

from flint import arb, arb_poly


class _Sending(threading.local):
    sent: set[int] | None = None  # while a `Portable` is being pickled


_sending = _Sending()


class Portable:
    """The outermost such value is pickled whole by cloudpickle, so that what its parts share stays shared."""

    __slots__ = ()

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        if _sending.sent is not None:
            return super().__reduce_ex__(protocol)
        import cloudpickle

        with_balls = ChainMap(_BALLS, cloudpickle.Pickler.dispatch_table)

        class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
            dispatch_table = with_balls

        _sending.sent = set()
        try:
            Pickler(stream := io.BytesIO()).dump(self)
        finally:
            _sending.sent = None
        return pickle.loads, (stream.getvalue(),)


def already_sent(value: object) -> bool:
    """Whether this was asked of the value before, in the pickling that is under way."""
    sent = set() if _sending.sent is None else _sending.sent
    was_sent = id(value) in sent
    sent.add(id(value))
    return was_sent


def _ball(middle: tuple[int, int] | None, radius: tuple[int, int] | None) -> arb:
    """Arb keeps such a middle exactly, and rounds the radius up."""
    return arb.nan() if middle is None or radius is None else arb(middle, radius)


def _reduce_ball(value: arb) -> tuple[Any, ...]:
    if not value.is_finite():
        return _ball, (None, None)
    return _ball, tuple(tuple(map(int, part.man_exp())) for part in (value.mid(), value.rad()))


_BALLS: dict[type, Any] = {arb: _reduce_ball, arb_poly: lambda value: (arb_poly, (value.coeffs(),))}
