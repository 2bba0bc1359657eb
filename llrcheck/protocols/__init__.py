"""The paper's protocols for sums and uniformity testing: their exact analysis, and code that runs them."""

from . import samplers
from .aggregator_run import AggregatorRun, run_aggregator
from .randomness import Randomness
from .statistic import statistic_mean, statistic_variance, truncated_moments
from .sum_analysis import SumAnalysis, analyze_sum
from .sum_error import ErrorDistribution
from .sum_run import SumRun, run_sum
from .uniformity_analysis import UniformityAnalysis, analyze_uniformity
from .uniformity_run import UniformityRun, run_uniformity

__all__ = [
    "AggregatorRun",
    "ErrorDistribution",
    "Randomness",
    "SumAnalysis",
    "SumRun",
    "UniformityAnalysis",
    "UniformityRun",
    "analyze_sum",
    "analyze_uniformity",
    "run_aggregator",
    "run_sum",
    "run_uniformity",
    "samplers",
    "statistic_mean",
    "statistic_variance",
    "truncated_moments",
]
