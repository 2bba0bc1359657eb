"""Theorem 3.1 with real numbers: what n users get from the protocol, beside what the paper promises."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from ..exact.balls import ball, ball_sign, bits_for, refine
from ..exact.enclosure import DEFAULT_DIGITS, Enclosure, enclose, outward, weighted_sum
from ..exact.errors import InputError, quoted
from ..exact.exponent import Exponent
from ..exact.reading import Number, read_bound, read_digits, read_integer, read_rational
from ..exact.real import exponent_enclosure
from ..exact.verdict import Judged, Verdict
from ..progress import Progress, no_progress
from .cases import Witness, all_pairs
from .direct.distance import true_distance
from .exhaustive import distance_to_simulator
from .parameters import Parameters, read_modulus, read_parameters
from .search import is_within
from .targets import failure_ball, read_dimension, read_target, read_users
from .two_users import two_user_distance

_SHORT_FAILURE_BITS = 330  # about 100 digits


@dataclass(frozen=True)
class Promise:
    """The paper's bounds: 4·λ·n and n·p for each coordinate, plus the shuffler's own ε and q."""

    eps: Enclosure
    failure: Enclosure


@dataclass(frozen=True)
class AggregatorAnalysis(Judged):
    """The protocol is an (`eps`, `failure`)-relaxation of the aggregator of the honest users' inputs."""

    verdict: Verdict | None  # whether `paper` is met; None if there is no target and no promise
    parameters: Parameters
    n: int
    corrupt: int
    dimension: int
    eps: Enclosure  # the hybrid bound
    two_user_llr: Enclosure  # what each hybrid costs at most
    failure: Enclosure  # the chance itself with a perfect shuffler, and a bound with a relaxed one
    failure_exact: Fraction | None  # the same number, where it is short
    bits_per_user: int  # one-bit messages, over all coordinates
    label_bits: int  # what each of them carries besides, to name its coordinate
    paper: Promise
    hypotheses: dict[str, bool] = field(hash=False)
    llr: Enclosure | None  # the true distance to the simulator, with a perfect shuffler
    witness: Witness | None  # where one coordinate reaches its share of `llr`


@dataclass(frozen=True)
class DirectAnalysis(AggregatorAnalysis):
    """Here `eps` rests on the upper end of `distance`, and is for exactly this many honest users."""

    distance: Enclosure  # the true one over all inputs with equal sums, in one dimension


def analyze_aggregator(
    n: Number,
    m: Number,
    *,
    eps: Number | Exponent | None = None,
    q: Number | None = None,
    t: Number | None = None,
    lam: Number | Exponent | None = None,
    p: Number | None = None,
    corrupt: Number = 0,
    dimension: Number = 1,
    shuffler_eps: Number | Exponent = 0,
    shuffler_q: Number = 0,
    exhaustive: bool = False,
    direct: bool = False,
    digits: Number = DEFAULT_DIGITS,
    progress: Progress = no_progress,
) -> AggregatorAnalysis:
    """Analyze the paper's recipe for the target (`eps`, `q`), or the given `t`, `lam` and `p`.

    As in Theorem 3.1, the shuffler's ε and q come on top of the target. With `direct`, the result is a
    `DirectAnalysis`, which encloses the true distance and so has a smaller ε for many users.
    """
    users, d, places = read_users(n), read_dimension(dimension), read_digits(digits)
    honest = users - read_integer(corrupt, "corrupt", 0, users - 1)
    leak, loss = read_bound(shuffler_eps, "shuffler eps"), read_rational(shuffler_q, "shuffler q")
    if not 0 <= loss < 1:
        raise InputError(f"shuffler q must lie in [0, 1), such as 1e-9; got {quoted(shuffler_q)}")
    if eps is not None and q is not None and t is None and lam is None and p is None:
        parameters = read_target(users, d, eps, q).recipe(read_modulus(m))
    elif eps is None and q is None and lam is not None and p is not None:
        parameters = read_parameters(m, t, lam, p)
    else:
        raise InputError("give either a target (--eps and -q) or parameters (--lam, -p and perhaps -t)")

    llr, witness = None, None
    if exhaustive:
        llr, witness = distance_to_simulator(parameters, honest, places, progress)
    step, hypotheses = two_user_distance(parameters, None, places).llr, parameters.hypotheses()
    failure, failure_exact = _failure(parameters, honest, d, loss, places)
    promised = min(users * d * parameters.p + loss, 1)
    has_promise = eps is not None or all(hypotheses.values())
    leaked = exponent_enclosure(leak, places)
    result = AggregatorAnalysis(
        verdict=_verdict(parameters, users, honest, d) if has_promise else None,
        parameters=parameters,
        n=users,
        corrupt=users - honest,
        dimension=d,
        eps=weighted_sum(places, (d * (honest - 1), step), (1, leaked)),
        two_user_llr=step,
        failure=failure,
        failure_exact=failure_exact,
        bits_per_user=d * parameters.bits_per_user,
        label_bits=(d - 1).bit_length(),
        paper=Promise(
            exponent_enclosure(parameters.lam * (4 * users * d) + leak, places),
            outward(promised, promised, places),
        ),
        hypotheses=hypotheses,
        llr=llr and weighted_sum(places, (d, llr)),
        witness=witness,
    )
    return _with_distance(result, leaked) if direct else result


def _with_distance(result: AggregatorAnalysis, leak: Enclosure) -> DirectAnalysis:
    parameters, honest, step = result.parameters, result.n - result.corrupt, result.two_user_llr
    distance, verdict = true_distance(parameters, honest, step), result.verdict
    most = Enclosure(distance.upper, distance.upper, step.digits)
    direct = weighted_sum(leak.digits, (result.dimension, most), (1, leak))
    eps = min(result.eps, direct, key=lambda bound: bound.upper)
    # Only the hybrid bound can miss the paper's promise: the failure is within a union bound.
    if verdict and eps.upper <= result.paper.eps.lower:
        verdict = "certified"
    return DirectAnalysis(**vars(replace(result, eps=eps, verdict=verdict)), distance=distance)


def _failure(
    parameters: Parameters, honest: int, d: int, loss: Fraction, digits: int
) -> tuple[Enclosure, Fraction | None]:
    """Whatever the users send, the shuffler spoils it with probability at most `loss`."""
    m, p = parameters.m, parameters.p
    if p == 0 or d * (honest * (p.denominator - 1).bit_length() + m.bit_length()) <= _SHORT_FAILURE_BITS:
        exact = 1 - (1 - (1 - (1 - p) ** honest) * Fraction(m - 1, m)) ** d * (1 - loss)
        return outward(exact, exact, digits), exact
    chance = refine(
        lambda: enclose(failure_ball(m, p, honest, d) * ball(1 - loss) + ball(loss), digits), bits_for(digits)
    )
    return replace(chance, upper=min(chance.upper, Fraction(1))), None


def _verdict(parameters: Parameters, n: int, honest: int, d: int) -> Verdict:
    """The shuffler adds no more to our side than to the paper's, so it is left out of both."""
    m, p = parameters.m, parameters.p
    secure = honest == 1 or is_within(parameters, all_pairs(m), parameters.lam * Fraction(4 * n, honest - 1))
    correct = refine(lambda: ball_sign(ball(n * d * p) - failure_ball(m, p, honest, d))) >= 0
    return "certified" if secure and correct else "refuted"
