"""The decimals that many floats print as, found for all at once, since `repr` would take most of a run.

`repr` gives the shortest decimal within half a spacing of the float, and the nearest among those. Each
float is scaled to 17 digits before the point in twice the working precision, with an error below
10^-13. Whichever comes within 10^-6 of a boundary, or is unusual in any way, goes to `repr` itself.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

_MARGIN = 1e-6
_MOST_PLACES = 290  # beyond this the splitting below could overflow


def printed_decimals(values: Sequence[float]) -> tuple[list[int], int]:
    """(digits, places) such that each finite float prints as exactly digits[i] / 10^places."""
    import numpy as np

    given = np.array(values, dtype=np.float64)
    usual = (given > 10.0 ** (17 - _MOST_PLACES)) & (given < 1e15)
    x = np.where(usual, given, 0.3)
    usual &= np.frexp(x)[0] != 0.5  # below a power of two the spacing halves
    places = 16 - np.floor(np.log10(x)).astype(np.int64)

    powers = [10**k for k in range(_MOST_PLACES + 1)]
    high = np.array([float(power) for power in powers])[places]
    low = np.array([float(power - int(float(power))) for power in powers])[places]
    product, (a, b), (c, d) = x * high, _halves(x), _halves(high)
    rest = (((a * c - product) + a * d) + b * c) + b * d + x * low  # Dekker's exact product, and the low part
    whole = product.astype(np.int64) + np.floor(rest).astype(np.int64)
    fraction, radius = rest - np.floor(rest), np.spacing(x) / 2 * high
    usual &= (whole >= 10**16) & (whole < 10**17)

    digits = np.zeros_like(whole)
    for unit in (1, 10, 100):  # 17, 16, and at most 15 digits; a radius below 12 holds one such at most
        offset = whole % unit + fraction
        distance = np.minimum(offset, unit - offset)
        usual &= (abs(distance - radius) > _MARGIN) & (abs(distance - unit / 2) > _MARGIN)
        digits = np.where(distance < radius, whole - whole % unit + unit * (offset > unit / 2), digits)

    digits[given == 0] = 0
    for index in np.flatnonzero(~usual & (given != 0)).tolist():
        sign, figures, exponent = Decimal(repr(float(values[index]))).as_tuple()
        digits[index], places[index] = int(Decimal((sign, figures, 0))), -int(exponent)
    most = max(0, int(places.max()))
    scales = np.array([10**k for k in range(most - int(places.min()) + 1)], dtype=object)
    return (digits.astype(object) * scales[most - places]).tolist(), most


def _halves(x: Any) -> tuple[Any, Any]:
    """Two floats of 26 bits that sum to x exactly."""
    scaled = x * (2.0**27 + 1)
    upper = scaled - (scaled - x)
    return upper, x - upper
