"""The definitions behind Claims 3.9 and 3.10 and the least message length mean what their pages say."""

from fractions import Fraction
from itertools import permutations, product

import pytest

from llrcheck.logic import equal, given, have, holds
from llrcheck.logic.algebra import division, m, z
from proofs.section_3 import definitions as paper
from proofs.section_3.impossibility import claim_3_9, views
from proofs.section_3.lemmas.masses import MASSES
from proofs.section_3.many_users import any_noise


@pytest.mark.parametrize("sent", [(0, 1), (1, 1, 1), (0, 2, 2, 1)])
def test_drawing_from_a_histogram_is_a_uniform_shuffle(sent):
    orders, counts = list(permutations(sent)), tuple(map(sent.count, range(3)))
    drawn = claim_3_9.drawn.at(N=len(sent), i=len(sent))
    for listed in product(range(3), repeat=len(sent)):
        chance = Fraction(orders.count(listed), len(orders))
        assert holds(equal(drawn, chance), {claim_3_9.H: counts, claim_3_9.y: listed})


def test_the_view_is_the_number_of_ones_of_independent_users():
    heads = {(user, held): Fraction(1 + 2 * user + held, 7) for user in range(3) for held in range(2)}
    table = tuple(mass for chance in heads.values() for mass in (1 - chance, chance))
    for first, last in product(range(2), repeat=2):
        chances, expected = [heads[each] for each in enumerate((first, 0, last))], [0] * 4
        for bits in product((0, 1), repeat=3):
            one, two, three = (up if bit else 1 - up for bit, up in zip(bits, chances, strict=True))
            expected[sum(bits)] += one * two * three
        for ones, mass in enumerate(expected):
            claim = equal(views.view(first, last)[ones], mass)
            assert holds(claim, {views.table: table, views.n: 3, views.k: 1, m: 2})


def test_the_least_length_covers_the_papers_randomizer():
    general = any_noise.randomizer(m, paper.t, paper.p, paper.D, paper.B, paper.x)
    facts = [any_noise.randomizer, paper.randomizer, paper.strided, paper.blanket, *MASSES, division]
    with given(*paper.SETTING):
        same = have("", equal(general[z], paper.R(paper.x)[z]), facts)
    assert not same.theorem.assumptions
