"""Well-known mechanisms, right and wrong, with a tight ε that was computed apart from llrcheck."""

from fractions import Fraction
from functools import partial

import llrcheck as lc


def sparse_vector(random, counts, rate="1/4", report=lambda noisy, bar: True, stops=True):
    bar, answers = random.discrete_laplace("1/2"), []
    for count in counts:
        noisy = count + (random.discrete_laplace(rate) if rate else 0)
        answers.append(report(noisy, bar) if noisy >= bar else False)
        if noisy >= bar and stops:
            break
    return answers


def the_value(noisy, bar):
    return noisy


def the_gap(noisy, bar):
    return noisy - bar


def noisy_max(random, counts):
    noisy = [count + random.discrete_laplace("1/2") for count in counts]
    return noisy.index(max(noisy))


def largest_value(random, counts):
    return max(count + random.geometric("1/2") for count in counts)


def noisy_max_with_gap(random, counts):
    noisy = [count + random.discrete_laplace("1/2") for count in counts]
    best = max(range(len(noisy)), key=lambda i: noisy[i])
    return best, noisy[best] - max(noisy[:best] + noisy[best + 1 :])


def histogram(random, counts):
    return [count + random.discrete_laplace(1) for count in counts]


def smart_sum(random, q):
    block = q[0] + q[1] + random.discrete_laplace(1)
    first, third = q[0] + random.discrete_laplace(1), block + q[2] + random.discrete_laplace(1)
    return first, block, third, q[2] + q[3] + random.discrete_laplace(1)


def propose(random, scores):
    i = random.below(len(scores))
    return i if random.coin_exp(Fraction(max(scores) - scores[i], 2)) else None


def exponential(random, scores):
    return random.retry(propose, scores)


def one_bit(random, bit):
    if random.coin("1/2"):
        bit = random.coin("1/2")
    return random.coin("3/4" if bit else "1/2")


def rappor(random, q):
    return [random.retry(one_bit, i // 2 == q[0]) for i in range(6)]


def clamped(random, q):
    return min(max(q[0] + random.discrete_laplace("1/2"), 0), 10)


def in_range(random, count):
    noisy = count + random.discrete_laplace("1/2")
    return noisy if 0 <= noisy <= 10 else None


def redrawn(random, q):
    return random.retry(in_range, q[0])


def modulo_bias(random, q):
    u = random.below(256) % 7
    return q[0] if u < 2 else u - 2


SLOTS = [3, 2, 3, 5, 8, 14, 23, 38, 64, 38, 23, 14, 8, 5, 3, 2, 3]
TABLE = [value for value, slots in enumerate(SLOTS, -8) for _ in range(slots)]


def from_a_table(random, q):
    return q[0] + TABLE[random.below(256)]


BITS, SIGNS = [0, 1], [-1, 0, 1]
# The function, its inputs, its ε, the ε that is claimed for it, and whether that holds
KNOWN = {
    "svt1": (sparse_vector, lc.vectors(SIGNS, 5), "0.8817661044943811973880127", 1, True),
    "svt3": (partial(sparse_vector, rate="1/2", report=the_value), lc.vectors(BITS, 5), "2.5", 1, False),
    "svt5": (partial(sparse_vector, rate=None, stops=False), lc.vectors(BITS, 3), "inf", 1, False),
    "svt6": (
        partial(sparse_vector, rate="1/2", stops=False),
        lc.vectors(BITS, 6),
        "2.397595252420876391102999",
        1,
        False,
    ),
    "gap": (
        partial(sparse_vector, report=the_gap),
        lc.vectors(SIGNS, 3),
        "0.6611567240593563498693368",
        1,
        True,
    ),
    "noisy max": (noisy_max, lc.vectors(SIGNS, 4), "0.9759431832483177952187659", 1, True),
    "largest value": (largest_value, lc.vectors(BITS, 3), "inf", 1, False),
    "max with gap": (noisy_max_with_gap, lc.vectors(BITS, 4), "1.343793201617642911870232", 1, False),
    "histogram": (histogram, lc.vectors(SIGNS, 3, "one"), "1", 1, True),
    "smart sum": (smart_sum, lc.vectors(BITS, 4, "one"), "2", 2, True),
    "exponential": (exponential, lc.vectors(SIGNS, 4), "0.8279889392428697494220441", 1, True),
    "rappor": (rappor, lc.vectors(range(3), 1, "any"), "1.074285864166728183552093", "2*ln(77/45)", True),
    "clamped": (clamped, lc.vectors(range(11), 1, "one"), "0.5", "1/2", True),
    "redrawn": (redrawn, lc.vectors(range(11), 1, "one"), "0.7126636112686521718150626", "1/2", False),
    "modulo bias": (
        modulo_bias,
        lc.vectors(range(5), 1, "any"),
        "1.116961427336306226454980",
        "ln(3)",
        False,
    ),
    "table": (from_a_table, lc.vectors(range(7), 1, "one"), "inf", "1/2", False),
}
