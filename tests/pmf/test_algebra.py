"""Operations on infinite tails, against long literal tables."""

from itertools import product

from flint import arb
from hypothesis import given, settings
from hypothesis import strategies as st

from llrcheck.exact.balls import precision
from random_pmfs import gathered, near, noises


@settings(max_examples=25)
@given(noises((1, 2, "1/2", "5/2")), st.integers(1, 5), st.integers(-4, 1))
def test_the_algebra_of_tails(noise, m, low):
    pmf, table = noise
    assert all(near(pmf.mass(z).enclosure(), table.get(z, 0)) for z in range(-3, 4))
    kept = {z: mass for z, mass in table.items() if low <= z <= low + 5}
    results = [
        (pmf.mod(m), gathered((z % m, mass) for z, mass in table.items())),
        (pmf.clamp(low, low + m), gathered((min(max(z, low), low + m), mass) for z, mass in table.items())),
    ]
    if kept:
        results.append(
            (pmf.truncate(low, low + 5), {z: mass / sum(kept.values()) for z, mass in kept.items()})
        )
    for result, truth in results:
        assert result.outcomes == sorted(truth)
        for bits, z in product((8, 36, 50), truth):  # a mistake in an error bound shows at low precision
            with precision(bits):
                mass = result.mass(z).ball()
            with precision(400):
                assert mass.overlaps(arb(str(truth[z]), "1e-40"))
        assert all(near(mass, truth[z]) for z, mass in result.enclosures().items())
