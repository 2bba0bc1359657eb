"""What users 0 to k send, and what the simulator sends: the hybrid argument and the union bound."""

from llrcheck.logic import (
    Operand,
    Sort,
    Term,
    all_of,
    by_induction,
    chain,
    equal,
    exp,
    function,
    given,
    have,
    if_else,
    implies,
    integer,
    real,
    recursive,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import (
    division,
    division_range,
    division_unique,
    exp_product,
    lam,
    m,
    quotient,
    remainder,
    z,
)
from llrcheck.logic.convolution import convolution, convolution_sum
from llrcheck.logic.convolution_laws import not_negative, stays_nonnegative, swap, total_mass
from llrcheck.logic.ratios import close, close_same, close_through, close_to_itself, close_with_noise
from llrcheck.logic.sequences import nonnegative, total_nonnegative
from llrcheck.logic.sums import F, G, i

from ..definitions import LONG_FOR_ALPHA, MIXTURE, PAPER, SETTING, R, e_4lam, inputs, p, t, x, y
from ..two_user_bound import two_users
from .one_user import N, R_nonnegative, mass, one_user, wrong

held = variable("held", Sort.INTS, r"\mathbf{x}")  # user k holds held[k] mod m
k = integer("k")


def input_of(user: Operand) -> Term:
    return remainder(held[user], m)


running_sum = recursive(
    "sum",
    r"\sigma_{#k}",
    [m, held, k],
    Sort.INT,
    input_of(0),
    lambda before: remainder(before + input_of(k), m),
)
view = recursive(
    "view",
    r"\mathrm{View}_{#k}",
    [m, t, lam, p, held, k],
    Sort.REALS,
    R(input_of(0)),
    lambda before: convolution(before, R(input_of(k))),
)
simulated = recursive(
    "simulated",
    r"\mathrm{Sim}_{#k}(#x)",
    [m, t, lam, p, x, k],
    Sort.REALS,
    R(x),
    lambda before: convolution(before, R(0)),
)
SUM, VIEW, SIM = running_sum.at(), view.at(), simulated.at()
LONG = [*PAPER, *MIXTURE, LONG_FOR_ALPHA]
_merged, _new = remainder(x + y, m), input_of(k + 1)

with given(m >= 2):
    sum_in_range = have("", within(SUM, 0, m - 1), [running_sum, division_range])

with given(*SETTING, *MIXTURE, *inputs(x)):
    R_not_negative = have("", nonnegative(R(x), N), R_nonnegative)

# The hybrids.
with given(*LONG, *inputs(x, y)):
    _apart, _together = convolution(R(x), R(y)), convolution(R(_merged), R(0))
    _pair_nonnegative = have(
        "", _apart[z] >= 0, [R_not_negative(N=z), R_not_negative(x=y, N=z), not_negative]
    )
    _two_users = have(
        "By the two-user bound, users who hold x and x′ look like users who hold their sum and 0",
        close(_apart, _together, e_4lam, N),
        [
            close,
            division_range(z=x + y),
            division_range(z=_merged),
            two_users(x1=x, x2=y, y1=_merged, y2=0),
            _pair_nonnegative,
        ],
    )
    _joined, _padded = convolution(SIM, R(y)), simulated.at(x=_merged, k=k + 1)
    with given(k >= 0):
        one_hybrid = by_induction(
            "One hybrid: a user who holds x′ hands it to the first user, at the cost of a factor exp(4λ)",
            k,
            close(_joined, _padded, e_4lam, N),
            why="Each further user who holds 0 adds the same independent noise to both sides.",
            base=[simulated, simulated, _two_users],
            step=[
                simulated.definition(k=k + 1),
                simulated.definition(x=_merged, k=k + 2),
                R_not_negative(x=0),
                close_with_noise(F=_joined, G=_padded, H=R(0), c=e_4lam),
                close_same(
                    F=convolution(_joined, R(0)),
                    G=convolution(_padded, R(0)),
                    H=convolution(convolution(SIM, R(0)), R(y)),
                    c=e_4lam,
                ),
                swap(F=SIM, G=R(0), H=R(y)),
            ],
        )

SIMULATED, _so_far = simulated.at(x=SUM), exp(4 * lam * k)
_halfway = convolution(SIMULATED, R(_new))
with given(*LONG, k >= 0, using=[division_range, sum_in_range]):
    with given(close(VIEW, SIMULATED, _so_far, N)):
        _same_noise = have(
            "User k + 1 adds the same independent noise to both sides",
            close(view.at(k=k + 1), _halfway, _so_far, N),
            [
                view.definition(k=k + 1),
                R_not_negative(x=_new),
                close_with_noise(F=VIEW, G=SIMULATED, H=R(_new), c=_so_far),
            ],
        )
        _handed_over = have(
            "User k + 1 then hands its input to the first user",
            close(_halfway, simulated.at(x=running_sum.at(k=k + 1), k=k + 1), e_4lam, N),
            [running_sum.definition(k=k + 1), one_hybrid(x=SUM, y=_new)],
        )
    all_hybrids = by_induction(
        "After k hybrids the first user holds the whole sum, and the factors multiply to exp(4λk)",
        k,
        close(VIEW, SIMULATED, _so_far, N),
        why="With one user the two sides are the same. The triangle inequality joins the last two steps.",
        base=[view, running_sum, simulated, R_not_negative(x=input_of(0)), close_to_itself(F=R(input_of(0)))],
        step=[
            _same_noise,
            _handed_over,
            close_through(
                F=view.at(k=k + 1),
                G=_halfway,
                H=simulated.at(x=running_sum.at(k=k + 1), k=k + 1),
                c=_so_far,
                d=e_4lam,
            ),
            exp_product(a=4 * lam * k, b=4 * lam, c=4 * lam * (k + 1)),
        ],
    )

# The union bound.
e, f = real("e", r"\eta"), real("f", r"\zeta")
mostly = function(
    "mostly",
    r"\mathrm{Mostly}_{#N}(#F, #x, #e)",
    [m, F, x, e, N],
    all_of(nonnegative(F, N), mass(F) <= 1, mass(wrong(m, F, x)) <= e),
)
_both, _off_F, _off_G = convolution(F, G), wrong(m, F, x), wrong(m, G, y)
with given(m >= 2):
    _residues_add = have(
        "",
        implies(equal(remainder(i, m), x) & equal(remainder(z - i, m), y), equal(remainder(z, m), _merged)),
        [
            division(z=i),
            division(z=z - i),
            division(z=x + y),
            division_unique(r=_merged, v=quotient(i, m) + quotient(z - i, m) + quotient(x + y, m)),
        ],
    )
    with given(nonnegative(F, N), nonnegative(G, N)):
        with given(within(z, 0, N)):
            _terms = sum_over(i, 0, z, _off_F[i] * G[z - i]) + sum_over(i, 0, z, F[i] * _off_G[z - i])
            _one_is_off = (
                chain(wrong(m, _both, _merged)[z])
                .equals(
                    if_else(equal(remainder(z, m), _merged), 0, 1) * sum_over(i, 0, z, F[i] * G[z - i]),
                    by=[wrong, convolution_sum],
                )
                .at_most(_terms, by=termwise(wrong, _residues_add))
                .equals(convolution(_off_F, G)[z] + convolution(F, _off_G)[z], by=convolution_sum)
            )
        _signs = have("", nonnegative(_off_F, N) & nonnegative(_off_G, N), wrong)
        _positive = have(
            "", all_of(*(mass(each) >= 0 for each in (F, G, _off_F, _off_G))), [_signs, total_nonnegative]
        )
        with given(mass(F) <= 1, mass(G) <= 1):
            _still_a_distribution = have(
                "",
                nonnegative(_both, N) & (mass(_both) <= 1),
                [total_mass, total_nonnegative, stays_nonnegative],
            )
            _either = (
                chain(mass(wrong(m, _both, _merged)), "The union bound")
                .at_most(
                    mass(convolution(_off_F, G)) + mass(convolution(F, _off_G)),
                    "if a sum is off its residue, so is one of its two parts",
                    termwise(_one_is_off),
                )
                .at_most(
                    mass(_off_F) * mass(G) + mass(F) * mass(_off_G),
                    "the parts are independent",
                    [_signs, total_mass],
                )
                .at_most(mass(_off_F) + mass(_off_G), "no chance is above 1", _positive)
            )
    with given(mostly(m, F, x, e, N), mostly(m, G, y, f, N)):
        union_bound = have("", mostly(m, _both, _merged, e + f, N), [mostly, _either, _still_a_distribution])

with given(*SETTING, *MIXTURE, using=division_range):
    with given(*inputs(x)):
        _one_user = have("", mostly(m, R(x), x, p, N), [mostly, R_not_negative, one_user])
    with given(k >= 0):
        mostly_right = by_induction(
            "The count of users 0 to k is off the residue of their sum with a chance of at most (k + 1)·p",
            k,
            mostly(m, VIEW, SUM, (k + 1) * p, N),
            why="By the union bound, each user adds at most p.",
            base=[view, running_sum, _one_user(x=input_of(0))],
            step=[
                view.definition(k=k + 1),
                running_sum.definition(k=k + 1),
                _one_user(x=_new),
                union_bound(F=VIEW, x=SUM, e=(k + 1) * p, G=R(_new), y=_new, f=p),
            ],
        )
