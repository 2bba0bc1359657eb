"""Verify pure differential privacy in exact arithmetic.

The names below, `llrcheck.logic` and `llrcheck.claims` are the public API. Everything else may change.
"""

from .aggregator.cases import Witness
from .aggregator.distributions import Distribution, distribution, llr
from .aggregator.hybrids import Hybrids, hybrids
from .aggregator.parameters import Parameters
from .aggregator.two_users import Check, WorstCase, check, worst_case
from .exact.enclosure import Enclosure
from .exact.errors import InputError, Undecided
from .exact.real import Exact
from .pmf.distance import Distance

__all__ = [
    "Check",
    "Distance",
    "Distribution",
    "Enclosure",
    "Exact",
    "Hybrids",
    "InputError",
    "Parameters",
    "Undecided",
    "Witness",
    "WorstCase",
    "check",
    "distribution",
    "hybrids",
    "llr",
    "worst_case",
]
