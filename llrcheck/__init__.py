"""Verify pure differential privacy in exact arithmetic.

`docs/reference/python.md` lists the public API: the names below, and those that `claims`, `logic`,
`protocols`, `recheck` and `testing` export. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"

if TYPE_CHECKING:
    from .aggregator.analysis import AggregatorAnalysis, DirectAnalysis, analyze_aggregator
    from .aggregator.cases import Witness
    from .aggregator.distributions import Distribution, distribution
    from .aggregator.hybrids import Hybrids, hybrids
    from .aggregator.parameters import Parameters
    from .aggregator.table_distance import Distance, llr
    from .aggregator.tuning import DirectTuning, Tuning, tune
    from .aggregator.two_users import Check, WorstCase, check, worst_case
    from .exact.enclosure import Enclosure
    from .exact.errors import InputError, Undecided
    from .exact.lazy import Real
    from .exact.real import Exact
    from .pmf.distribution import Pmf, mixture
    from .pmf.families import (
        binomial,
        discrete_gaussian,
        discrete_laplace,
        geometric,
        poisson,
        polya,
        randomized_response,
        skellam,
        truncated_discrete_gaussian,
        truncated_discrete_laplace,
    )
    from .pmf.files.reader import read_pmf
    from .privacy.calibration import Calibration, calibrate
    from .privacy.comparison import Comparison, compare, compose
    from .privacy.log_ratio import LogRatio
    from .privacy.mechanism import Mechanism, WorstPair
    from .privacy.shuffling import shuffled
    from .privacy.verdict import PrivacyCheck
    from .programs.domains import vectors
    from .programs.program import Program
    from .report.certificates import certificate_json

# Imported at first use, so that a command waits only for what it needs.
_DEFERRED = {
    ".aggregator.analysis": "AggregatorAnalysis DirectAnalysis analyze_aggregator",
    ".aggregator.cases": "Witness",
    ".aggregator.distributions": "Distribution distribution",
    ".aggregator.hybrids": "Hybrids hybrids",
    ".aggregator.parameters": "Parameters",
    ".aggregator.table_distance": "Distance llr",
    ".aggregator.tuning": "DirectTuning Tuning tune",
    ".aggregator.two_users": "Check WorstCase check worst_case",
    ".exact.enclosure": "Enclosure",
    ".exact.errors": "InputError Undecided",
    ".exact.lazy": "Real",
    ".exact.real": "Exact",
    ".pmf.distribution": "Pmf mixture",
    ".pmf.families": "binomial discrete_gaussian discrete_laplace geometric poisson polya "
    "randomized_response skellam truncated_discrete_gaussian truncated_discrete_laplace",
    ".pmf.files.reader": "read_pmf",
    ".privacy.calibration": "Calibration calibrate",
    ".privacy.comparison": "Comparison compare compose",
    ".privacy.log_ratio": "LogRatio",
    ".privacy.mechanism": "Mechanism WorstPair",
    ".privacy.shuffling": "shuffled",
    ".privacy.verdict": "PrivacyCheck",
    ".programs.domains": "vectors",
    ".programs.program": "Program",
    ".report.certificates": "certificate_json",
}

__all__ = [
    "AggregatorAnalysis",
    "Calibration",
    "Check",
    "Comparison",
    "DirectAnalysis",
    "DirectTuning",
    "Distance",
    "Distribution",
    "Enclosure",
    "Exact",
    "Hybrids",
    "InputError",
    "LogRatio",
    "Mechanism",
    "Parameters",
    "Pmf",
    "PrivacyCheck",
    "Program",
    "Real",
    "Tuning",
    "Undecided",
    "Witness",
    "WorstCase",
    "WorstPair",
    "analyze_aggregator",
    "binomial",
    "calibrate",
    "certificate_json",
    "check",
    "compare",
    "compose",
    "discrete_gaussian",
    "discrete_laplace",
    "distribution",
    "geometric",
    "hybrids",
    "llr",
    "mixture",
    "poisson",
    "polya",
    "randomized_response",
    "read_pmf",
    "shuffled",
    "skellam",
    "truncated_discrete_gaussian",
    "truncated_discrete_laplace",
    "tune",
    "vectors",
    "worst_case",
]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:  # or a type checker would accept any misspelt name

    def __getattr__(name: str) -> object:
        for module, names in _DEFERRED.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(module, __name__), name))
        raise AttributeError(f"module 'llrcheck' has no attribute {name!r}")
