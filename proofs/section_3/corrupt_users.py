"""Theorem 3.1 for the honest users alone (the end of Section 3.2)."""

from llrcheck.logic import all_of, chain, exp, given, have, integer, sequence_of, termwise, within
from llrcheck.logic.algebra import exp_product, m
from llrcheck.logic.ratios import J, K, close, close_mixtures, close_symmetric
from llrcheck.logic.sums import i

from .definitions import NOTATION, t
from .instances import Instances, statement
from .lemmas.many_users import mostly, running_sum, simulated, view
from .lemmas.one_user import N, mass, wrong
from .theorem_3_1 import (
    LEAKY,
    MODEL,
    PROTOCOL,
    WHOLE,
    crowd,
    eps,
    eps_hat,
    hidden,
    mixture,
    n,
    q_hat,
    seldom_wrong,
)

honest, ones = integer("honest", "n_H"), integer("ones", "c")
SUM, VIEW = running_sum.at(k=honest - 1), view.at(k=honest - 1)
SIM = simulated.at(x=SUM, k=honest - 1)
REAL, IDEAL, OFF = mixture(VIEW, J, ones), mixture(SIM, K, ones), mass(wrong(m, VIEW, SUM))

_J, _K = sequence_of(i, J[i + ones]), sequence_of(i, K[i + ones])
_budget, _exponents = exp(eps_hat), exp_product(a=eps_hat, b=eps, c=eps + eps_hat)
with given(*PROTOCOL, within(honest, 1, n), ones >= 0, eps >= 0, close(J, K, exp(eps), N + ones)):
    _known = [
        hidden(k=honest - 1),
        have("The corrupt users' ones only shift the count", close(_J, _K, exp(eps), N), close),
    ]
    _secure = (
        chain(REAL, "The relaxed shuffler adds its own factor, count by count")
        .equals(mixture(VIEW, _J), by=termwise())
        .at_most(
            WHOLE * mixture(SIM, _K),
            "View is within exp(ε̂) of Sim, and J within exp(ε) of K",
            [*_known, close_mixtures(F=VIEW, G=SIM, J=_J, K=_K, c=_budget, d=exp(eps)), _exponents],
        )
        .equals(WHOLE * IDEAL, by=termwise())
    )
    _and_back = (
        chain(IDEAL, "The same holds with the real and the ideal world exchanged")
        .equals(mixture(SIM, _K), by=termwise())
        .at_most(
            WHOLE * mixture(VIEW, _J),
            by=[
                *_known,
                close_symmetric,
                close_mixtures(F=SIM, G=VIEW, J=_K, K=_J, c=_budget, d=exp(eps)),
                _exponents,
            ],
        )
        .equals(WHOLE * REAL, by=termwise())
    )
    proof = have(
        "Collect the three parts",
        all_of(REAL <= WHOLE * IDEAL, IDEAL <= WHOLE * REAL, OFF <= q_hat),
        [_secure, _and_back, seldom_wrong(k=honest - 1), mostly],
    )


def _instances() -> Instances:
    users = crowd(2, (1, 1, 0), "0.999", "0.999")
    return [{**users, **LEAKY, honest: count, ones: 5, N: 2 * count * (users[t] + 1)} for count in (1, 2)]


corrupt = statement(
    id="thm:llr-simulation/corrupt",
    title="Whatever corrupt users send, the view reveals little but the sum of the honest users",
    expected="proved",
    hypotheses=proof.hypotheses,
    conclusion=proof.claim,
    proof=proof,
    instances=_instances,
    notation=NOTATION
    | {
        VIEW: r"\mathrm{View}",
        SIM: r"\mathrm{Sim}",
        SUM: r"\sigma",
        REAL: r"\mathrm{Pr}[\mathrm{real}]",
        IDEAL: r"\mathrm{Pr}[\mathrm{ideal}]",
    },
    false_variant={WHOLE: exp(eps / 2)},
    words=(
        "The parameters are chosen for n users, of whom the first n_H are honest. The others send any bits, "
        "or none, with c ones in all. View is the distribution of the honest users' count, and σ is their "
        "sum mod m. Sim is their count when the first holds σ and the rest hold 0. Given z ones from all "
        "users, J[z] is the chance that the relaxed shuffler outputs a chosen value, and K[z] the chance "
        "that its simulator does. Off keeps the masses of the counts that are not σ mod m. N is any bound "
        "on the honest count."
    ),
    idea=(
        "The hybrid argument of Theorem 3.1 needs no more than the honest users, and fewer of them need "
        "fewer hybrids. The corrupt users add a number that they know to the count, which shifts both "
        "worlds alike."
    ),
    note=MODEL,
)
