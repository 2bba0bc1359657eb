"""The direct bound for many users"""

from collections.abc import Iterator
from functools import partial

import llrcheck as lc

from .processes import LLRCHECK, peak_megabytes
from .timing import Ratio, in_turns, timed

TARGETS = {"a thousand": (1000, 1001, "1/2", "1/100"), "a billion": (10**9, 2**64, "1/10", "1e-9")}


def tuned(n: int, m: int, eps: str, q: str) -> lc.Tuning:
    return lc.tune(n, m, eps=eps, q=q, direct=True)


def measure() -> Iterator[Ratio]:
    found = {name: tuned(*target) for name, target in TARGETS.items()}

    def evaluation(name: str) -> str:
        n, parameters = found[name].target.n, found[name].parameters
        return str(lc.analyze_aggregator(n, **vars(parameters), direct=True).distance.text(6))

    evaluations = {
        f"one evaluation for {name}": partial(timed, partial(evaluation, name), 0) for name in TARGETS
    }
    thousand, billion = evaluations.items()
    yield Ratio("a billion users over a thousand", *in_turns(dict([billion, thousand])), at_most=3)
    worst_case = partial(timed, lambda: lc.worst_case(**vars(found["a billion"].parameters)).llr.text(6), 0.2)
    yield Ratio(
        "one evaluation over worst_case", *in_turns(dict([billion, ("worst_case", worst_case)])), at_most=300
    )
    for (name, target), one in zip(TARGETS.items(), evaluations.items(), strict=True):
        search = partial(timed, lambda target=target: tuned(*target).parameters.t, 0, 1)
        yield Ratio(f"tune for {name}, in evaluations", *in_turns(dict([("tune", search), one])), at_most=30)
    command = ["tune", "-n", "10^9", "-m", "2^64", "--eps", "1/10", "-q", "1e-9", "--direct"]
    yield Ratio("megabytes for tune --direct", peak_megabytes(LLRCHECK, *command), {}, at_most=150)
