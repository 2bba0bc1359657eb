"""The paper's protocols for sums and uniformity testing: their exact analysis, and code that runs them.

Start at `sums/`; `uniformity/` is built on it. `aggregator_run.py` is the shortest run. Every run reads its
data with `rows.py`, and `execution.py` passes the users' messages to one of the `intermediaries.py`.
"""

from ..sampling.randomness import Randomness
from . import samplers
from .aggregator_run import AggregatorRun, run_aggregator
from .sums.analysis import SumAnalysis, analyze_sum
from .sums.error import ErrorDistribution
from .sums.run import SumRun, run_sum
from .uniformity.analysis import UniformityAnalysis, analyze_uniformity
from .uniformity.run import UniformityRun, run_uniformity
from .uniformity.statistic import statistic_mean, statistic_variance, truncated_moments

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
