"""The paper's own pages: tuned parameters, and figures."""

from collections.abc import Callable
from fractions import Fraction

from llrcheck.aggregator.distributions import distribution
from llrcheck.aggregator.tuning import DirectTuning, Tuning, tune
from llrcheck.aggregator.two_users import check, worst_case
from llrcheck.exact.enclosure import decimal
from llrcheck.protocols.sums.analysis import analyze_sum
from llrcheck.report.kit import (
    Block,
    Chart,
    Code,
    Figure,
    Heading,
    Link,
    Math,
    Page,
    Series,
    Table,
    Text,
    say,
)
from llrcheck.report.pages.numbers import number
from llrcheck.report.plots.aggregator import mass_chart, ratio_chart

_EPS, _Q = Fraction(1, 2), Fraction(1, 100)
_USERS = (10, 10**3, 10**6, 10**9)  # few, since each direct tuning takes about a second


def exhibits() -> list[Page]:
    tunings = [tune(n, n + 1, eps=_EPS, q=_Q) for n in _USERS]
    direct = [_direct(tuning) for tuning in tunings]
    figures = {
        "noise": (
            "D, L and B",
            "L is D with each half turned around, so it is heaviest where D is lightest. "
            "B spreads L over every residue mod m.",
            _noise(),
        ),
        "mixture": (
            "The paper's Figure 1, and its repair",
            "Without the mixture, each pair of inputs has an outcome that the other cannot give, so the "
            "distance is infinite. With it, the two agree closely at every outcome.",
            _mixture(),
        ),
        "log-ratio": (
            "The log-ratio at each outcome",
            "With the paper's t, the log-ratio reaches just past λ, far inside the bound of 4λ.",
            [ratio_chart(check(3, lam="1/2", p="1/10"))],
        ),
        "cliff": (
            "The distance against t",
            "The distance falls off a cliff, and then a longer t buys almost nothing. The tuned t stands at "
            "the foot of its cliff.",
            [_cliff(tune(100, 101, eps=_EPS, q=_Q))],
        ),
        "bits": (
            "Bits per user",
            "All grow like n² log n when m = n + 1. Tuning saves a constant factor, and for many users the "
            "direct bound leaves almost nothing to save.",
            _bits(direct),
        ),
        "sum-error": (
            "The error of the sum protocol",
            "The exact distribution of the estimate's error, with the bound of Theorem 4.1.",
            [_sum_error()],
        ),
    }
    blocks: list[Block] = [
        say("Every point is a computed value. Plots use floats, and no verdict depends on them.")
    ]
    for name, (title, caption, charts) in figures.items():
        blocks += [Heading(title), say(caption), Figure(f"figures/{name}.svg", title, charts)]
    return [_tuned_page(tunings, direct), Page("figures", "Figures", blocks)]


def _direct(hybrid: Tuning) -> DirectTuning:
    found = tune(hybrid.target.n, hybrid.parameters.m, eps=_EPS, q=_Q, direct=True)
    assert isinstance(found, DirectTuning)
    return found


def _tuned_page(tunings: list[Tuning], direct: list[DirectTuning]) -> Page:
    def users(tuning: Tuning) -> Text:
        return [Math(f"10^{{{len(str(tuning.target.n)) - 1}}}")]

    sizes = [
        [
            users(d),
            *(f"{t:,}" for t in (d.paper.t, d.hybrid_t, d.parameters.t, d.t_at_least, d.bits_per_user)),
            decimal(d.saving.lower, 3, up=False),
        ]
        for d in direct
    ]
    choices = [
        [
            users(t),
            *(
                [number(Fraction(str(value)))]
                for value in (t.paper.lam, t.parameters.lam, t.paper.p, t.parameters.p)
            ),
            *(decimal(value.upper, 6, up=True) for value in (t.eps, t.failure)),
        ]
        for t in tunings
    ]
    return Page(
        "tuned",
        "Tuned parameters",
        [
            say(
                "Each row is for n users who add bits, so ", Math("m = n + 1"), ", with the target ",
                Math(rf"\varepsilon = {_EPS}"), " and ", Math(f"q = {_Q}"),
                ". The paper takes λ = ε/4n, p = q/n and the least t of Corollary 3.7. The tuned parameters "
                "come from a search, and are then certified to meet the same target. The hybrid t rests on "
                "the paper's own argument, and the direct t on ",
                Link("the direct bound", "statements/thm-llr-simulation--direct"),
                ". At the same p, no noise does better than ",
                Link("the least t", "statements/thm-llr-simulation--least-length"),
                ". Those two pages say how far each bound is checked.",
            ),
            Heading("Message length"),
            Table(["n", "Paper's t", "Hybrid t", "Direct t", "Least t", "Direct bits", "Saving"], sizes),
            Figure("figures/bits.svg", "Bits per user against n"),
            Heading("Parameters and guarantees"),
            say("The last two columns are certified upper bounds for the hybrid parameters."),
            Table(["n", "Paper's λ", "Hybrid λ", "Paper's p", "Hybrid p", "ε", "Failure"], choices),
            Heading("Reproduce"),
            Code(f"llrcheck tune -n 1000000 -m 1000001 --eps {_EPS} -q {_Q} --direct"),
        ],
    )  # fmt: skip


def _noise() -> list[Chart]:
    tables = {name: distribution(name, 3, 21, lam="1/4") for name in "DLB"}
    return [
        mass_chart("D and L for t = 21, λ = 1/4", {name: tables[name] for name in "DL"}),
        mass_chart("B for m = 3", {"B": tables["B"]}),
    ]


def _mixture() -> list[Chart]:
    def chart(title: str, p: str, labels: tuple[str, str]) -> Chart:
        pair = (distribution("G", 3, 21, lam="1/2", p=p, inputs=inputs) for inputs in ((0, 0), (1, 2)))
        return mass_chart(f"{title} (m = 3, t = 21, λ = 1/2, p = {p})", dict(zip(labels, pair, strict=True)))

    return [
        chart("The first attempt", "0", ("D₀ * D₀", "D₁ * D₂")),
        chart("With the mixture", "1/10", ("G(0, 0)", "G(1, 2)")),
    ]


def _cliff(tuning: Tuning) -> Chart:
    tuned, paper, m = tuning.parameters, tuning.paper, tuning.parameters.m
    lengths = [round(1000 * 1.07**k) | 1 for k in range(66)]
    series = []
    for name, choice in (("the paper's", paper), ("tuned", tuned)):
        ts = sorted({*lengths, choice.t})
        distances = {t: float(worst_case(m, t, lam=choice.lam, p=choice.p, digits=6).llr.upper) for t in ts}
        series += [
            Series(f"{name} λ and p", list(distances.items())),
            Series(f"{name} t", [(choice.t, distances[choice.t])], "mark"),
        ]
    share = float(_EPS / (tuning.target.n - 1))
    series.append(Series("the target, ε/(n − 1)", [(lengths[0], share), (lengths[-1], share)], "dashed"))
    return Chart(
        f"n = {tuning.target.n}, m = {m}, ε = {_EPS}, q = {_Q}",
        "t",
        "two-user LLR distance",
        series,
        True,
        True,
    )


def _bits(tunings: list[DirectTuning]) -> list[Chart]:
    lengths = {
        "the paper's": [t.paper.t for t in tunings],
        "hybrid": [t.hybrid_t for t in tunings],
        "direct": [t.parameters.t for t in tunings],
        "the lower bound": [t.t_at_least for t in tunings],
    }

    def chart(title: str, label: str, height: Callable[[int, DirectTuning], float]) -> Chart:
        series = [
            Series(name, [(float(d.target.n), height(t, d)) for t, d in zip(own, tunings, strict=True)])
            for name, own in lengths.items()
        ]
        return Chart(title, "n", label, series, True, True)

    return [
        chart(
            f"m = n + 1, ε = {_EPS}, q = {_Q}",
            "bits per user",
            lambda t, d: float(d.parameters.m * (t + 1) - 1),
        ),
        chart("The same, beside the lower bound", "t over the least t", lambda t, d: t / d.t_at_least),
    ]


def _sum_error() -> Chart:
    analysis = analyze_sum(10, eps="1/2", q="1/20", value="1/3", digits=6)
    masses = [(float(error), float(mass.upper)) for error, mass in analysis.error.table(digits=6).items()]
    bound, heights = float(analysis.error_bound.upper), [mass for _, mass in masses]
    walls = [
        (side * bound, height) for side in (-1, 1) for height in (min(heights), max(heights), float("nan"))
    ]
    series = [Series("exact mass", masses, "dots"), Series("the paper's bound", walls, "dashed")]
    return Chart("n = 10 users who each hold 1/3, ε = 1/2, q = 1/20", "error", "mass", series, log_y=True)
