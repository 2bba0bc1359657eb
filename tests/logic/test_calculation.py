"""Chains, sums with a bound index, matching and induction: what they prove, and how they fail."""

from fractions import Fraction

import pytest

from llrcheck.logic import (
    Refused,
    Sort,
    all_of,
    by_induction,
    ceiling,
    chain,
    equal,
    exchange,
    exp,
    floor,
    for_all,
    function,
    given,
    have,
    holds,
    implies,
    integer,
    real,
    recursive,
    sequence_of,
    substitute,
    sum_over,
    telescoping,
    termwise,
    variable,
    within,
)
from llrcheck.logic.algebra import exp_product, exp_tangent, power, power_product
from llrcheck.logic.convolution import convolution, convolution_sum
from llrcheck.logic.domains import prove_domain
from llrcheck.logic.latex import Printer

i, j, n, k = map(integer, "ijnk")
x, y, z, c, p, lam = map(real, ["x", "y", "z", "c", "p", "lam"])
F, G = variable("F", Sort.REALS), variable("G", Sort.REALS)


def proved(step):
    expected = implies(all_of(*step.hypotheses), step.claim) if step.hypotheses else step.claim
    return step.theorem.formula is expected


def test_a_chain_compares_its_ends():
    with given(lam > 0):
        absorbed = (
            chain(exp(lam) + 3 * lam, "exp(4λ) absorbs 3λ")
            .at_most(exp(lam) * (1 + 3 * lam), "exp(λ) is at least 1", by=exp_tangent)
            .at_most(exp(lam) * exp(3 * lam), "exp lies above its tangent", by=exp_tangent)
            .equals(exp(4 * lam), by=exp_product)
        )
    assert absorbed.theorem.hypotheses == (lam > 0,)
    assert absorbed.theorem.conclusion is (exp(lam) + 3 * lam <= exp(4 * lam))


def test_a_strict_link_makes_the_chain_strict():
    step = chain(x).less_than(x + 1).at_most(x + 2)
    assert step.theorem.formula is (x < x + 2)
    with pytest.raises(TypeError, match="rise and fall"):
        step.at_least(x)


@pytest.mark.parametrize(
    ("hypotheses", "claim"),
    [
        ([x >= 0, x <= y, z >= 0, z <= c], x * z <= y * c),
        (
            [within(p, 0, 1), x <= y, z <= c],
            (1 - p) ** 2 * x + p * (1 - p) * z <= (1 - p) ** 2 * y + p * (1 - p) * c,
        ),
        ([n >= 2, n * n * x <= n * n * y], x <= y),
        ([lam > 0, x >= 1 / lam], lam * x >= 1),
        ([lam > 0, p > 0, p < 1, n >= 2], n / (lam * p) <= n**2 / (lam * p**2)),
        ([x > 0, y > 0], equal(1 / x + 1 / y, (x + y) / (x * y))),
        ([equal(i, j)], equal(F[i] * G[j], F[j] * G[i])),
        ([], (x - y) ** 2 >= 0),
    ],
)
def test_products_are_found(hypotheses, claim, monkeypatch):
    monkeypatch.setattr("llrcheck.logic.prover.step.refute", lambda goal: pytest.fail("the search failed"))
    with given(*hypotheses):
        assert proved(have("", claim))


def test_a_lemma_is_matched_up_to_arithmetic():
    square = function("square", "", [n], n * n)
    grows = have("", equal(square(n + 1), square(n) + 2 * n + 1), square)
    assert proved(have("", equal(square(k), square(k - 2) + 4 * k - 4), grows))


@pytest.mark.parametrize(
    ("hypotheses", "claim", "by"),
    [
        (
            [n >= 0],
            equal(sum_over(i, 0, n, F[i] * G[n - i]), sum_over(i, 0, n - 1, F[i] * G[n - i]) + F[n] * G[0]),
            [],
        ),
        (
            [within(k, -5, n)],
            equal(sum_over(i, -5, n, F[i]), sum_over(i, -5, k, F[i]) + sum_over(i, k + 1, n, F[i])),
            [],
        ),
        ([n >= 0], equal(sum_over(i, 1, n, x), n * x), []),
        ([], equal(sum_over(i, 1, 3, i * i), 14), []),
        (
            [],
            equal(sum_over(i, 0, n, c * F[i] - G[i]), c * sum_over(j, 0, n, F[j]) - sum_over(i, 0, n, G[i])),
            termwise(),
        ),
        ([], equal(sum_over(i, 0, n, F[i + 2]), sum_over(j, 2, n + 2, F[j])), termwise(at=i + 2)),
        (
            [],
            equal(sum_over(i, 0, n, F[i] * G[n - i]), sum_over(i, 0, n, G[i] * F[n - i])),
            termwise(at=n - i),
        ),
        ([k <= n], sum_over(i, 0, k, F[i] ** 2) <= sum_over(i, -1, n, F[i] ** 2), termwise()),
        ([c > 0], equal(sum_over(i, 0, n, F[i] / c), sum_over(i, 0, n, F[i]) / c), termwise()),
        ([for_all(j, 0, n, F[j] >= 0)], sum_over(i, 0, n, F[i]) >= 0, termwise()),
        ([n >= 0], equal(sum_over(i, 1, n, 2 * i - 1), n * n), telescoping((i - 1) ** 2)),
        (
            [n >= 0],
            equal((1 - power(lam, 1)) * sum_over(i, 0, n, power(lam, i)), power(lam, 0) - power(lam, n + 1)),
            telescoping(-power(lam, i), power_product),
        ),
        (
            [],
            equal(
                sum_over(i, 0, n, sum_over(j, 1, k, F[i * j])), sum_over(j, 1, k, sum_over(i, 0, n, F[i * j]))
            ),
            exchange,
        ),
        (
            [],
            sum_over(i, 0, n, sum_over(j, 0, i, F[j])) <= sum_over(i, 0, n, sum_over(j, 0, i, F[j] + 1)),
            termwise(termwise()),
        ),
        ([], equal(convolution(F, G)[1], F[0] * G[1] + F[1] * G[0]), convolution_sum),
    ],
)
def test_sums_split_shift_and_compare_in_one_step(hypotheses, claim, by):
    with given(*hypotheses):
        assert proved(have("", claim, by))


def test_a_sum_binds_its_index():
    total = sum_over(i, 1, n, x * i)
    assert substitute(total, {i: 7}) is total
    assert substitute(total, {x: k + 1}) is sum_over(i, 1, n, (k + 1) * i)
    assert holds(equal(substitute(total, {x: i}), 60), {n: 3, i: 10})
    assert Printer()(total) == r"\sum_{i = 1}^{n} x \cdot i"
    assert Printer()(substitute(total, {x: i})) == r"\sum_{j = 1}^{n} i \cdot j"


def test_a_sum_is_defined_where_its_terms_are():
    def domain_of(low):
        harmonic = sum_over(i, low, n, 1 / i)
        return prove_domain(have("", equal(harmonic, harmonic)).theorem)

    assert holds(equal(sum_over(i, 1, 3, 1 / i), Fraction(11, 6)), {})
    assert domain_of(1) is not None
    with pytest.raises(Refused, match="divide by zero"):
        domain_of(0)


def test_induction_starts_anywhere_and_generalises():
    doubled = recursive("doubled", "", [n], Sort.INT, 1, lambda before: 2 * before)
    with given(n >= 1):
        assert proved(
            by_induction("", n, doubled(n) >= 2 * n, start=1, base=[doubled, doubled], step=doubled)
        )
    # The step needs the hypothesis at i + 1, and not at i.
    moved = recursive("moved", "", [F, n], Sort.REALS, F, lambda before: sequence_of(i, before[i + 1]))
    with given(n >= 0):
        claim = for_all(i, 0, k - n, equal(moved(F, n)[i], F[i + n]))
        assert proved(by_induction("", n, claim, base=moved, step=moved))


def test_a_false_link_is_named_with_values_that_break_it():
    with given(x > 0):
        step = chain(x, "Squares grow").at_most(x + 0).at_most(x * x, "x is large")
    message = (
        r"link 2 of the chain “Squares grow” \(x is large\) at test_calculation.py:\d+ is false at x = 1/2"
    )
    with pytest.raises(Refused, match=message):
        _ = step.theorem


def test_a_true_link_that_lacks_a_citation_says_so():
    with pytest.raises(Refused, match="does not follow from what it cites"):
        _ = chain(exp(x)).at_least(1 + x).theorem


@pytest.mark.parametrize(
    ("claim", "by"),
    [
        (equal(sum_over(i, 0, n, F[i + 1]), sum_over(i, 0, n, F[i])), termwise(at=i + 1)),
        (sum_over(i, 0, n, F[i]) <= sum_over(i, 0, n + 1, F[i]), termwise()),
        (equal(sum_over(i, 1, n, 2 * i - 1), n * n), telescoping((i - 1) ** 2)),
        (equal(sum_over(i, 0, n, F[i]), sum_over(i, 0, n - 1, F[i]) + F[n]), []),
        (for_all(i, 0, n, i < n), []),
    ],
)
def test_false_claims_on_sums_are_refused(claim, by):
    with pytest.raises(Refused, match="is false at"):
        _ = have("", claim, by).theorem


@pytest.mark.parametrize(
    ("value", "below", "above"),
    [(Fraction(-7, 2), -4, -3), (3, 3, 3), (exp(1), 2, 3), (-exp(1), -3, -2), (3 * exp(1) * exp(-1), 3, 3)],
)
def test_floor_and_ceiling_are_exact_even_at_a_tie(value, below, above):
    assert holds(equal(floor(value), below) & equal(ceiling(value), above), {})


def test_a_ceiling_passes_any_real():
    with given(x > 0):
        assert proved(have("", ceiling(c / x) * x >= c))
        with pytest.raises(Refused, match="is false at"):
            _ = have("", floor(c / x) * x >= c).theorem
    assert Printer()(ceiling(x)) == r"\left\lceil x \right\rceil"


def test_a_true_link_whose_terms_do_not_pair_off_says_how_else_to_pair_them():
    with given(n >= 0), pytest.raises(Refused, match="the sums themselves may still compare"):
        _ = have("", equal(sum_over(i, 0, n, exp(i)), sum_over(i, 0, n, exp(n - i))), termwise()).theorem


def test_a_method_that_was_not_called_is_named():
    with pytest.raises(TypeError, match="telescoping must be called"):
        have("", x >= x, telescoping)
