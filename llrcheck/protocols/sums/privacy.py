"""The worst-case LLR of the sum protocol, for any number of honest users and with no table.

h honest users of n add Pólya(b) - Pólya(b) noise, with b = 2h/n. Call its masses mod m W. Each unwrapped mass
is a Gauss hypergeometric function, and the sum over the turns of the circle has a geometric tail bound.

1. Rounding and the other users only mix shifts of W. So the LLR is the largest ln(W[k]/W[k']) with k and k'
   at most g apart, and inputs on the grid reach it.
2. The noise is a mixture of symmetric continuous-time random walks, so W is symmetric and falls from 0 to
   m/2. That leaves r(k) = W[k]/W[k+g], for 0 ≤ k ≤ m/2 - g. (If g > m/2, take ⌊m/2⌋ for g.)
3. For b ≤ 1 a Pólya distribution is a mixture of geometric ones. Then W is log-convex on 0..m, and r is
   largest at 0.
4. For 1 < b ≤ 2, r has a single peak. Take c ≥ 1 and u(k) = W[k] - c·W[k+g] on 0..m-g. Subtracting a multiple
   of its second difference removes one discrete Laplace sample, and gives the same expression v for shape
   b - 1. By step 3, v changes sign at most once, from + to -. But v is positive at a positive peak of u and
   negative at the start of a trough where u ≤ 0, and u ends below 0. So u is positive on one interval only.

Bisection with certain comparisons finds the peak, in time logarithmic in m. The proof kernel does not check
these four steps. The tests hold the result against every shift and outcome on small instances.

With half the users honest, or more, Fact 2.4 and Theorem 2.3 bound the LLR by ε. `run` reports that bound,
and so does the first line of `analyze sum` where rounding the LLR up would pass it.
"""

from fractions import Fraction
from functools import cache

from flint import acb, arb, ctx

from ...exact.balls import Ambiguous, ball, ball_sign, bits_for, precision, refine
from ...exact.enclosure import Enclosure, enclose
from ...exact.errors import InputError
from ...exact.real import exponent_enclosure
from .parameters import SumParameters

MAX_DIGITS = 200  # unless exactly half or all of the users are honest
_MAX_BITS = 1 << 13


def laplace_bound(parameters: SumParameters, honest: int, digits: int) -> Enclosure | None:
    """An upper bound on `worst_llr`, if half the users or more are honest.

    Their noise then holds a whole discrete Laplace sample (Fact 2.4), and one user moves the sum by at
    most g steps, each of which costs the noise's rate (Theorem 2.3). All else is post-processing.
    """
    if 2 * honest < parameters.n:
        return None
    return exponent_enclosure(parameters.rate * parameters.g, digits)


def worst_llr(parameters: SumParameters, honest: int, digits: int) -> Enclosure:
    """The largest LLR between the aggregator's outputs on inputs that differ in one honest user."""
    shape, middle = Fraction(2 * honest, parameters.n), parameters.m // 2
    shift = min(parameters.g, middle)
    if digits > MAX_DIGITS and shape.denominator > 1:
        raise InputError(
            f"the LLR for {honest} honest users is limited to {MAX_DIGITS} digits; ask for fewer"
        )

    def ratio(noise: _Noise, k: int) -> arb:
        return noise.wrapped(k) / noise.wrapped(k + shift)

    def peak() -> int:
        noise, low, high = _Noise(parameters, shape), 0, middle - shift
        while low < high:
            k = (low + high) // 2
            low, high = (k + 1, high) if ball_sign(ratio(noise, k + 1) - ratio(noise, k)) > 0 else (low, k)
        return low

    worst = refine(peak, 256, _MAX_BITS) if shape > 1 else 0
    return refine(
        lambda: enclose(ratio(_Noise(parameters, shape), worst).log(), digits),
        bits_for(digits) + 64,
        _MAX_BITS,
    )


class _Noise:
    """Pólya(b) - Pólya(b) for 0 < b ≤ 2, up to a constant factor, at the current precision."""

    def __init__(self, parameters: SumParameters, shape: Fraction) -> None:
        self._parameters, self._shape = parameters, shape
        self._m, self._b, self._rate = parameters.m, ball(shape), parameters.rate.ball()
        self._odds = 1 / (2 * self._rate).expm1()
        self._negligible = arb(2) ** -ctx.prec
        self._mass = cache(self._unwrapped)

    def wrapped(self, k: int) -> arb:
        return self._turns(k) + self._turns(self._m - k)

    def _turns(self, k: int) -> arb:
        """The masses at k, k + m, k + 2m, ..."""
        total, decay = arb(0), (-self._rate * self._m).exp()
        while True:
            mass = self._mass(k)
            total += mass
            # A turn multiplies the mass by at most this factor, which falls as k grows.
            factor = decay * (k + self._m + 1) / (k + 1)
            rest = mass * factor / (1 - factor)
            if factor < 1 and rest.upper() < total.upper() * self._negligible:
                return total + rest.union(0)
            k += self._m

    def _unwrapped(self, k: int) -> arb:
        """ρ^k·Γ(k+b)/k!·₂F₁(b, 1-b; k+1; -ρ²/(1-ρ²))."""
        series = self._series(k) if k > 1 else None
        if series is None:
            series = self._by_arb(k)
        mass = ((self._b + k).lgamma() - arb(k + 1).lgamma() - self._rate * k).exp() * series
        if not mass > 0:
            raise Ambiguous
        return mass

    def _by_arb(self, k: int) -> arb:
        """The ₂F₁ for a k below about precision/rate. Each way is quick where it is used."""
        if self._rate > 1 / 16:  # Pfaff's transformation gives a series of positive terms in ρ²
            square = (-2 * self._rate).exp()
            terms = int(ctx.prec / float(2 * self._rate)) + 8
            # Arb bounds the tail by pairing upper and lower parameters in order, so b + k comes first.
            series = acb(square).hypgeom([self._b + k, self._b], [k + 1], n=terms).real
            return series * (1 - square) ** self._b
        with precision(
            ctx.prec + int(4 * k * float(self._rate)) + 32
        ):  # a factor ρ^(2k) is lost to cancelling
            b, odds = ball(self._shape), 1 / (2 * self._parameters.rate.ball()).expm1()
            return (-odds).hypgeom_2f1(b, 1 - b, k + 1)

    def _series(self, k: int) -> arb | None:
        """The ₂F₁ by its power series, where the terms become negligible before they grow.

        The series may diverge. But by Euler's integral the ₂F₁ is an average of (1 + y)^(b-1) over y ≥ 0,
        whose Taylor remainder is at most the first term left out.
        """
        total = term = arb(1)
        for j in range(ctx.prec):
            factor = (self._b + j) * (self._b - 1 - j) * self._odds / ((j + 1) * (k + 1 + j))
            term *= factor
            if abs(term) < self._negligible:
                return total + term.union(-term)
            if abs(factor) > 1:
                break
            total += term
        return None
