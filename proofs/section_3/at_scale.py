"""Checks of the two-user bound and of Theorem 3.1 by the fast path, up to a billion users."""

import json
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

import llrcheck as lc
from llrcheck import recheck
from llrcheck.claims import Computation, Finding, at_most

from .instances import fractions

# n, m, ε̂ and q̂.
_TARGETS = [
    (n, m, eps, q)
    for n in (2, 10, 10**3, 10**6, 10**9)
    for m in (2, n + 1, 2**32)
    for eps, q in product(fractions("1/100 0.999"), fractions("1e-9 0.999"))
]
# m, λ and p, by the paper's recipe for a hundred, a million and a billion users.
_CERTIFIED = {
    "hundred-users": (101, "1/800", "1/10000"),
    "million-users": (2**32, "1/40000000", "1e-12"),
    "billion-users": (10**9 + 1, "1/4000000000", "1e-11"),
}


def _two_users(constant: int | Fraction) -> Iterator[Finding]:
    for n, m, eps, q in _TARGETS:
        lam, p = eps / (4 * n), q / n
        result = lc.worst_case(m, lam=lam, p=p, digits=50)
        yield at_most(result.llr, constant * lam, m=m, t=result.parameters.t, lam=lam, p=p).named(
            "LLR", "the bound"
        )


def two_users_within(constant: int | Fraction) -> Computation:
    return Computation(
        "The fast path encloses the LLR distance, over all inputs and outcomes, with the paper's parameters "
        f"for 2 to a billion users. It is held against {Fraction(constant)}·λ.",
        partial(_two_users, constant=constant),
        false_variant={"constant": 1},
    )


def _rechecked(constant: int = 4) -> Iterator[Finding]:
    for name, (m, lam, p) in _CERTIFIED.items():
        result = lc.worst_case(m, lam=lam, p=p)
        text = lc.certificate_json(result)
        read = recheck.parse(text.encode())
        if reason := recheck.objection(read):
            raise lc.Undecided(f"the certificate for {name} is rejected: {reason}")
        claim = Fraction(json.loads(text)["claim"]["llr_at_most"])
        at = {"m": m, "t": result.parameters.t, "lam": Fraction(lam), "p": Fraction(p)}
        yield at_most(result.llr, constant * Fraction(lam), **at).named("LLR", "the bound")
        finding = at_most(claim, constant * Fraction(lam), **at).sufficient().named("the claim", "the bound")
        yield replace(finding, files={f"certificates/{name}.json": text})


RECHECKED = Computation(
    "A certificate is written for each of three large instances. The independent checker accepts it, and the "
    "bound that it states is held against 4λ.",
    _rechecked,
    false_variant={"constant": 1},
)


def _many_users(share: Fraction = Fraction(1)) -> Iterator[Finding]:
    for n, m, eps, q in _TARGETS:
        result = lc.analyze_aggregator(n, m, eps=eps, q=q)
        at = {"n": n, "m": m, "t": result.parameters.t, "eps_hat": eps, "q_hat": q}
        yield at_most(result.failure, share * q, **at).named("the chance of failure", "its bound")
        yield at_most(result.eps, eps, **at).sufficient().named("the sum over the hybrids", "ε̂")


MANY_USERS = Computation(
    "For 2 to a billion users and a perfect shuffler, the exact chance of failure is held against q̂, and n "
    "− 1 times the worst two-user distance against ε̂.",
    _many_users,
    false_variant={"share": Fraction(1, 2)},
)
