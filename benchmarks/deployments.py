"""Four deployed workloads as llrcheck answers them. `python -m benchmarks.deployments` runs them all."""

from collections.abc import Callable
from fractions import Fraction

import llrcheck as lc

CENSUS_SHARES = (20, 274, 85, 131, 131, 238, 118, 3)
SCALES = range(10, 60)


def census_variance(share: int) -> Fraction:
    return 10000 / (Fraction("7.3") * share)


def shifted(noise: lc.Pmf) -> lc.Comparison:
    return lc.compare(noise, noise.shift(1))


def census() -> lc.Enclosure:
    noises = (lc.discrete_gaussian(variance=census_variance(share)) for share in CENSUS_SHARES)
    return lc.compose(shifted(noise).compose(10) for noise in noises).epsilon("1e-10")


def mixed() -> lc.Enclosure:
    return lc.compose(shifted(lc.discrete_laplace(Fraction(1, scale))) for scale in SCALES).epsilon("1e-6")


def subsampled(runs: int = 1000) -> lc.Enclosure:
    noise = lc.discrete_gaussian(4)
    sampled = lc.mixture([("0.99", noise), ("0.01", noise.shift(1))])
    return lc.compare(sampled, noise).compose(runs).epsilon("1e-6")


def binomial(runs: int = 32) -> lc.Enclosure:
    return shifted(lc.binomial(1483, "1/2")).compose(runs).epsilon("1e-6")


WORKLOADS: dict[str, Callable[[], lc.Enclosure]] = {
    "the Census": census,
    "50 Laplace scales": mixed,
    "subsampling": subsampled,
    "binomial noise": binomial,
}

if __name__ == "__main__":
    for name, answer in WORKLOADS.items():
        print(name, answer())
