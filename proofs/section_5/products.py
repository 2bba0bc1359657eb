"""Products over the bins, whose noise is independent."""

from llrcheck.logic import (
    Lemma,
    Sort,
    Term,
    all_of,
    as_term,
    by_induction,
    chain,
    equal,
    for_all,
    given,
    have,
    if_else,
    integer,
    real,
    sequence_of,
    substitute,
    sum_over,
    termwise,
    variable,
    within,
)
from llrcheck.logic.probability.tuples import by_last_digit, digits, j, last_digit, o, same_digit, tuples, w
from llrcheck.logic.series import equal_factors, product, product_empty, product_last, product_over

F, G = variable("F", Sort.REALS), variable("G", Sort.REALS)
_n, _a, _b = integer("taken", "n"), integer("a"), integer("b")
_c, _x, _y, _u, _v, _s = map(real, "cxyuvs")
_left, _right = product(F, 0, _n - 1), product(G, 0, _n - 1)
_last = [product_last(F=each, a=0, b=_n) for each in (F, G)]

with given(within(_x, 0, _s * _y), within(_u, 0, _c * _v)):
    _both = have("", within(_x * _u, 0, _s * _c * (_y * _v)))


# Only the factors a and b may grow, and each by c.
_bounded = for_all(
    j, 0, _n - 1, (G[j] >= 0) & (F[j] >= 0) & (F[j] <= if_else(equal(j, _a) | equal(j, _b), _c * G[j], G[j]))
)
_seen_a, _seen_b = within(_a, 0, _n - 1), within(_b, 0, _n - 1) & ~equal(_a, _b)
_so_far = if_else(_seen_a & _seen_b, _c**2 * _right, if_else(_seen_a | _seen_b, _c * _right, _right))
with given(_n >= 0, _c >= 1, _bounded):
    _counted = by_induction(
        "",
        _n,
        all_of(_left >= 0, _right >= 0, _left <= _so_far),
        base=product_empty,
        step=[
            *_last,
            _both(x=_left, y=_right, u=F[_n], v=G[_n], s=1, c=1),
            _both(x=_left, y=_right, u=F[_n], v=G[_n], s=1),
            _both(x=_left, y=_right, u=F[_n], v=G[_n], s=_c, c=1),
            _both(x=_left, y=_right, u=F[_n], v=G[_n], s=_c),
            _both(x=_left, y=_right, u=F[_n], v=G[_n], s=_c**2, c=1),
        ],
    )
    two_factors = have(
        "If two factors grow by c and no other grows, the product grows by c²",
        _left <= _c**2 * _right,
        _counted,
    )

with given(within(_c, 0, 1), _s >= 0, _y >= 0, _v >= 0, _x >= 0, _x >= (1 - _s) * _y, _u >= (1 - _c) * _v):
    _losses_add = (
        chain(_x * _u)
        .at_least(_x * ((1 - _c) * _v))
        .at_least((1 - _s) * _y * ((1 - _c) * _v), by=have("", (1 - _c) * _v >= 0))
        .at_least((1 - _s - _c) * (_y * _v), by=have("", _s * _c * (_y * _v) >= 0))
    )
with given(_n >= 0, within(_c, 0, 1), for_all(j, 0, _n - 1, (G[j] >= 0) & (F[j] >= (1 - _c) * G[j]))):
    union_bound = by_induction(
        "If each of n factors loses at most a share c, the product loses at most n·c",
        _n,
        all_of(_left >= 0, _right >= 0, _left >= (1 - _n * _c) * _right),
        base=product_empty,
        step=[*_last, _losses_add(x=_left, y=_right, u=F[_n], v=G[_n], s=_n * _c, c=_c)],
    )


def multiplied_out(factor: Term, size: Term, number: Term) -> Lemma:
    """A product over j of sums over o is a sum over tuples. The factor is a term in j and o."""

    def chosen(code: Term, taken: Term) -> Term:
        return product_over(j, 0, taken - 1, substitute(factor, {o: digits(code, size)[j]}))

    def whole(taken: Term) -> Term:
        return sum_over(w, 0, tuples(size, taken) - 1, chosen(w, taken))

    one, last = sum_over(o, 0, size - 1, factor), tuples(size, _n) - 1
    sums, terms = product_over(j, 0, _n - 1, one), sequence_of(w, chosen(w, _n + 1))
    longer, newest = w + o * tuples(size, _n), substitute(factor, {j: _n})
    first, second = chosen(longer, _n).args[0], chosen(w, _n).args[0]
    none = chain(whole(as_term(0))).equals(sum_over(w, 0, 0, 1), by=termwise(tuples, product_empty)).equals(1)
    with given(size >= 1, _n >= 0):
        with given(within(w, 0, last), within(o, 0, size - 1)):
            at = {"m": size, "n": _n, "w": w, "o": o}
            same = have(
                "",
                equal(chosen(longer, _n), chosen(w, _n)),
                [equal_factors(F=first, G=second, a=0, b=_n - 1), same_digit(**at).on(digits(w, size)[j])],
            )
            appended = have(
                "",
                equal(chosen(longer, _n + 1), chosen(w, _n) * newest),
                [product_last(F=first, a=0, b=_n), same, last_digit(**at)],
            )
        step = (
            chain(whole(_n + 1))
            .equals(sum_over(w, 0, tuples(size, _n + 1) - 1, terms[w]), by=termwise())
            .equals(
                sum_over(w, 0, last, sum_over(o, 0, size - 1, terms[longer])),
                by=by_last_digit(F=terms, m=size, n=_n),
            )
            .equals(
                sum_over(w, 0, last, chosen(w, _n) * substitute(one, {j: _n})),
                by=termwise(termwise(appended)),
            )
            .equals(substitute(one, {j: _n}) * whole(_n), by=termwise())
        )
        both = by_induction(
            "",
            _n,
            equal(whole(_n), sums),
            base=[none, product_empty],
            step=[step, product_last(F=sums.args[0], a=0, b=_n)],
        )
    return both(taken=number)
