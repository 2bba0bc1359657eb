"""Theorem 5.4, with its threshold repaired."""

from fractions import Fraction

from llrcheck.claims import Erratum, Statement
from llrcheck.logic import Term, all_of, lemma, substitute

from ..appendix_b.definitions import N, alpha, d
from ..appendix_b.executions import p
from ..appendix_b.instances import fractions
from . import privacy
from .accuracy import LEAST_CUTS, PRINTED, PROBLEM, RESCALED, one_run, one_run_rescaled, right_answers
from .enclosures import ANSWERS
from .sample_size import slack_is_large, terms_positive
from .tester import FAILURE, eps, least_samples, others, ratio, sample_terms
from .views import ATTACK

_accurate = substitute(right_answers(Fraction(39, 40), lambda chance: (1 - FAILURE) * chance), LEAST_CUTS)
_NOTATION = {ratio: r"\lambda"}

RUN_WORDS = (
    "Pr[uniform] and Pr[not uniform] are the chances of the two answers of Algorithms 4 and 5 over an exact "
    "aggregator, on Poisson(N) samples from p, with m = n + 4τ + 1. Another o users may add noise alone. "
    "They count only the executions in which no count is above K, no Pólya draw above 4τ and no error above "
    "2τ, so the true chances are no less. The users of each bin are taken in the order of their inputs, "
    "which does not change their sum. The factor 199/200 allows for the aggregator, which fails with a "
    "chance of at most 1/200 whatever the messages."
)
_REPAIR = (
    "The theorem leaves ℓ and m open, and two of its proof's choices change. The threshold ℓ allows 2d²σ²/N "
    "for the mean of the noise, where the proof has 4d²σ²/N. The modulus is n + 4τ + 1, as Claim 4.2 needs."
)
_ACCURACY = (
    "The protocol's counts and errors are nearly independent Poisson variables and truncated discrete "
    "Laplace draws. For those, Appendix B gives the mean and variance of Z′. N* puts ℓ nine standard "
    "deviations above the mean for uniform data, and as far below it for far data, so Chebyshev's "
    "inequality leaves 1/81."
)


def _instances(*sizes: int) -> list[dict[Term, object]]:
    """N is just above N*. Where ε is tiny, the term with d^(3/4) is most of it."""
    return [
        {d: 2, alpha: Fraction(2, 5), eps: level, N: samples, others: 0, p: tuple(fractions(masses))}
        for level, samples in zip(fractions("9/10 1e-12"), sizes, strict=True)
        for masses in ("1/2", "901/1000 99/1000")
    ]


def _without_second(constant: int, scale: Term) -> dict[Term, int]:
    return {constant * sample_terms(scale)[1]: 0}


_ENOUGH = [*PROBLEM, ratio < 1, N > 0, N >= least_samples(PRINTED, 1 - ratio), others >= 0]
repaired = Statement(
    id="thm:ut-prelim/repaired",
    title="With 2d²σ²/N in the threshold, one run on the proof's N* samples is accurate",
    expected="proved",
    words=RUN_WORDS,
    idea=_ACCURACY,
    repair=_REPAIR,
    hypotheses=_ENOUGH,
    conclusion=_accurate,
    proof=lemma(
        "Allow for the aggregator's failure",
        _ENOUGH,
        _accurate,
        [slack_is_large, terms_positive(u=1 - ratio), one_run],
    ),
    supplied=ANSWERS,
    instances=[*_instances(13_000, 74 * 10**13), *_instances(1, 2 * 10**11)[2:]],
    false_variant=_without_second(174, 1 - ratio),
    notation=_NOTATION,
    note="The paper's proof reaches 2/27 and 71/162, and then repeats the tester. One run is enough.",
)

_SETTING = list(
    dict.fromkeys([*PROBLEM, ratio < 1, N > 0, N >= least_samples(RESCALED, eps), others >= 0, *ATTACK])
)
_both = all_of(privacy.is_private.claim, *_accurate.args)
theorem = Statement(
    id="thm:ut-prelim",
    number="Theorem 5.4",
    title="The preliminary tester is private, and with its threshold repaired it is accurate",
    expected="proved",
    words=f"The first line is privacy. {privacy.WORDS}\n\nThe other two are accuracy. {RUN_WORDS}",
    idea=f"A user changes two independent sums, and Theorem 4.1 hides each. {_ACCURACY}",
    repair=_REPAIR,
    hypotheses=_SETTING,
    conclusion=_both,
    proof=lemma(
        "Join privacy and accuracy",
        _SETTING,
        _both,
        [privacy.is_private, terms_positive(u=eps), one_run_rescaled],
    ),
    supplied=ANSWERS,
    # The last two miss the bound on N, and meet it once its second term is gone.
    instances=[
        privacy.ONE_OF_TWO | instance
        for instance in (*_instances(13_000, 147 * 10**13), *_instances(1, 3 * 10**11)[2:])
    ],
    false_variant=_without_second(348, eps),
    notation=_NOTATION,
    note="Several steps of the paper's proof are false. The sample complexity stands as printed.",
    errata=[
        Erratum(
            "typo",
            "Section 5 introduces the uniform distribution with the letter D, where U is meant. In "
            "Algorithms 4 to 7, the residues run to m − 1, not m. The copy of Theorem 5.4 in Appendix B "
            "gives the aggregator the parameters ε and 1/242, where Section 5 has ε̂ and 1/200; either "
            "chance is small enough. In the proof, 2d·q̂ should be 2d·q; “conditioned on this event” means "
            "that the event of notDLap does not happen; and the last step before ℓ is chosen is ≤, not =.",
        )
    ],
)
