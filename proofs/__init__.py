"""The statements of Cheu and Yan's paper: a folder for each section, and a file for each statement."""

from .exhibits import exhibits

TITLE = "Pure Differential Privacy from Secure Intermediaries"
ABOUT = (
    "The statements of Albert Cheu and Chao Yan's paper (arXiv 2112.10032), restated and checked by "
    "llrcheck. An id is the paper's label for the statement, and a step of its proof follows a slash."
)
PAGES = exhibits
ORDER = [
    "thm:lap-mech", "fact:polya-dlap",
    "thm:llr-simulation", "eq:llr-sim-4", "fact:mod-math", "clm:easy-case", "clm:bounding-alpha",
    "clm:extra-alpha-term-1", "clm:extra-alpha-term-2", "coro:alpha", "clm:bounding-beta",
    "clm:binary-reduction", "clm:perfect-lower-bound",
    "thm:bounded-sum", "clm:binary-sum-noise",
    "rem:ut", "thm:ut-lower", "thm:ut-prelim", "lem:compression", "thm:ut-final",
    "clm:DLap", "clm:ut-Z-uniform", "clm:ut-DLap", "clm:ut-cross-term", "clm:ut-Z-far", "fact:poissonization",
]  # fmt: skip
