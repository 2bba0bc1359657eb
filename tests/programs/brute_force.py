"""A function's output distribution from running it on plain integers, with tails cut."""

import math
from collections import defaultdict
from fractions import Fraction

CUT = 1e-11


class Enumerated:
    def __init__(self, choices):
        self.choices, self.sizes, self.chance = choices, [], 1.0

    def pick(self, options):
        if len(self.sizes) == len(self.choices):
            self.choices.append(0)
        value, chance = options[self.choices[len(self.sizes)]]
        self.sizes.append(len(options))
        self.chance *= chance
        return value

    def coin(self, p):
        return self.pick([(True, float(Fraction(p))), (False, float(1 - Fraction(p)))])

    def coin_exp(self, x):
        return self.coin(math.exp(-Fraction(x)))

    def below(self, n):
        return self.pick([(k, 1 / n) for k in range(n)])

    def geometric(self, rate):
        r = math.exp(-Fraction(rate))
        return self.pick([(k, (1 - r) * r**k) for k in range(round(math.log(CUT, r)) + 1)])

    def discrete_laplace(self, rate):
        r = math.exp(-Fraction(rate))
        reach = round(math.log(CUT, r))
        return self.pick([(k, (1 - r) / (1 + r) * r ** abs(k)) for k in range(-reach, reach + 1)])

    def retry(self, function, *arguments):
        found = [(value, chance) for value, chance in runs(function, *arguments) if value is not None]
        return self.pick([(value, chance / sum(c for _, c in found)) for value, chance in found])


def runs(function, *arguments):
    choices = []
    while True:
        random = Enumerated(choices)
        yield function(random, *arguments), random.chance
        while choices and choices[-1] + 1 == random.sizes[len(choices) - 1]:
            choices.pop()
        if not choices:
            return
        choices[-1] += 1


def masses(function, value):
    """By the text of the output, which tells False from 0."""
    found = defaultdict(float)
    for output, chance in runs(function, value):
        found[repr(output)] += chance
    return {text: chance for text, chance in found.items() if chance}
