"""The sum protocol's exact analysis, against reference values and a literal computation."""

import random
from fractions import Fraction

import mpmath
import pytest
from gmpy2 import mpq

from llrcheck import InputError
from llrcheck.exact.balls import ends, refine
from llrcheck.protocols import analyze_sum
from llrcheck.protocols.sums import error as sum_error
from llrcheck.protocols.sums.error import two_laplace_tail
from llrcheck.protocols.sums.parameters import sum_parameters
from llrcheck.protocols.sums.privacy import _Noise, laplace_bound, worst_llr

# n, q, as printed, (g, tau, m), the bound, the LLR with half and with all honest; eps is 1/2.
# Then the chance of exceeding the bound and the RMSE, for the values 0 and 1/3.
REFERENCE = [
    (
        (4, "1/10", False, (1, 6, 29), "15.4616367652045706763660174413"),
        ("0.499999133389388764113456976507", "0.403150080339772141202535586453"),
        ("0.00173305805015472756955616728994", "3.93089007881265446965850211860"),
        ("0", "4.01614489996339985013796887657"),
    ),
    (
        (10, "1/20", False, (2, 15, 81), "18.8412911652796830406803593847"),
        ("0.499999997241765810473432950925", "0.434511400778742045696443963842"),
        ("0.00132894826645543208536203937679", "4.02145860362217591955436767295"),
        ("0.000378657422606300908824263901120", "4.05494875526292521505563763341"),
    ),
    (
        (4, "1/10", True, (1, 6, 28), "15.4616367652045706763660174413"),
        ("0.499998571201520943364492021552", "0.398855763427615970565738382571"),
        ("0.00247152965518368716399965742675", "3.94589982285007652959466716080"),
        ("0", "4.01143257974988506319282066858"),
    ),
    (
        (10, "1/20", True, (2, 15, 80), "18.8412911652796830406803593847"),
        ("0.499999996458357198472777064840", "0.433617279411669074158973047178"),
        ("0.00160483642682654774249632833782", "4.03262848779556110837478386753"),
        ("0.000430473237313231093788940719241", "4.05532108060331825312321356156"),
    ),
]


@pytest.fixture(autouse=True)
def _precision():
    with mpmath.workdps(60):
        yield


def real(value):
    return mpmath.mpf(Fraction(value).numerator) / Fraction(value).denominator


def agrees(enclosure, value, digits=28):
    lower, upper = (
        (enclosure[end] for end in ("lower", "upper"))
        if isinstance(enclosure, dict)
        else (enclosure.lower, enclosure.upper)
    )
    value = real(value) if isinstance(value, str) else value
    return all(abs(real(end) - value) <= value * mpmath.mpf(10) ** -digits for end in (lower, upper))


def wrapped_noise(parameters, honest):
    """Pólya - Pólya mod m, from the Pólya masses themselves."""
    m, shape = parameters.m, real(Fraction(2 * honest, parameters.n))
    ratio = mpmath.exp(-real(str(parameters.rate)))
    polya, mass, k = [0] * m, (1 - ratio) ** shape, 0
    while k < 3 * m or mass > mpmath.mpf(10) ** -70:
        polya[k % m] += mass
        mass, k = mass * ratio * (k + shape) / (k + 1), k + 1
    return [mpmath.fdot(polya, polya[z:] + polya[:z]) for z in range(m)]


def literal_errors(parameters, inputs):
    g, m, masses = parameters.g, parameters.m, wrapped_noise(parameters, parameters.n)
    for x in inputs:
        whole, up = divmod(x * g, 1)
        masses = [
            real(1 - up) * masses[(y - whole) % m] + real(up) * masses[(y - whole - 1) % m] for y in range(m)
        ]
    top = parameters.n * g + 2 * parameters.tau
    return {Fraction(y - m if y > top else y, g) - sum(inputs): masses[y] for y in range(m)}


@pytest.mark.parametrize(("case", "llrs", "zero", "third"), REFERENCE)
def test_reference_values(cli, case, llrs, zero, third):
    n, q, as_printed, sizes, bound = case
    command = f"analyze sum -n {n} --eps 1/2 -q {q} --json" + " --as-printed" * as_printed
    for options, llr, (exceeds, rmse) in ("", llrs[0], zero), (f" --value 1/3 --honest {n}", llrs[1], third):
        result = cli(command + options).json
        assert (result["g"], result["tau"], result["m"]) == sizes
        for key, value in {"error_bound": bound, "llr": llr, "exceeds_bound": exceeds, "rmse": rmse}.items():
            assert agrees(result[key], value), key


@pytest.mark.parametrize(
    ("n", "eps", "q", "as_printed"),
    [(1, "1/2", "1/2", False), (1, "9", "9/10", True), (2, "3", "1/2", False), (7, "9/10", "2/5", True),
     (8, "1/2", "1/10", False), (5, "2", "1e-4", False), (3, "1/10", "9/10", False),
     (3, "1/17", "9/10", False)],
)  # fmt: skip
def test_worst_llr_is_the_largest_over_every_shift_and_outcome(n, eps, q, as_printed):
    parameters = sum_parameters(n, eps, q, as_printed=as_printed)
    for honest in range(1, n + 1):
        w = wrapped_noise(parameters, honest)
        largest = max(w[k] / w[k - shift] for k in range(len(w)) for shift in range(parameters.g + 1))
        assert agrees(worst_llr(parameters, honest, 30), mpmath.log(largest)), honest


def test_the_llr_is_decided_at_every_size_and_falls_as_more_users_are_honest():
    rng = random.Random(1)
    for _ in range(15):
        n, eps = rng.choice([5, 9, 50, 333, 10**4, 10**9]), rng.choice(["1e-6", "1/16", "1/4", "ln(3)", 100])
        parameters = sum_parameters(n, eps, rng.choice(["0.99", "1/10", "1e-9", "1e-100"]))
        fewer, more = (worst_llr(parameters, h, 30) for h in sorted(rng.sample(range(1, n + 1), 2)))
        assert fewer.lower > more.upper > 0


@pytest.mark.parametrize("shape", ["1/1000", "1/2", "1001/1000", "3/2", "19/10"])
def test_the_far_masses_match_the_hypergeometric_function(shape):
    parameters, b = sum_parameters(10**4, "1/2", "1e-6"), real(shape)
    ratio = mpmath.exp(-real(str(parameters.rate)))
    for k in 2, 300, 12000, 10**5:  # on both sides of where the series takes over
        lower, upper = refine(lambda k=k: ends(_Noise(parameters, Fraction(shape))._unwrapped(k)), 256)
        series = mpmath.hyp2f1(b, b + k, k + 1, ratio**2, maxterms=10**6) * (1 - ratio**2) ** b
        value = ratio**k * mpmath.gamma(k + b) / mpmath.factorial(k) * series
        assert agrees({"lower": lower, "upper": upper}, value, 20)


@pytest.mark.parametrize(
    ("inputs", "eps", "q", "as_printed"),
    [("0,0", "9/10", "2/5", True), ("1,1,1", "2", "1/2", False), ("1/50", "1/2", "1/100", False),
     ("1/3,1/2,1,0,1/3,0.99", "3/2", "1/5", False), ("1/7,1", "9", "9/10", True)],
)  # fmt: skip
def test_the_error_distribution_is_that_of_the_literal_protocol(inputs, eps, q, as_printed):
    values = [Fraction(x) for x in inputs.split(",")]
    result = analyze_sum(len(values), eps=eps, q=q, inputs=inputs, as_printed=as_printed)
    literal, table = literal_errors(result.error.parameters, values), result.error.table()
    assert table.keys() == literal.keys()
    assert all(agrees(table[e], mass) and agrees(result.error.mass(e), mass) for e, mass in literal.items())
    assert agrees(result.rmse, mpmath.sqrt(sum(real(e) ** 2 * mass for e, mass in literal.items())))
    assert agrees(
        result.exceeds_bound, sum(p for e, p in literal.items() if abs(e) > result.error_bound.upper)
    )
    for radius in 0, Fraction(1, 100), 1, 3:
        assert agrees(result.error.exceeds(radius), sum(p for e, p in literal.items() if abs(e) > radius))
        assert result.error.table(radius).keys() == {e for e in literal if abs(e) <= radius}


def test_leaving_out_the_roundings_tails_changes_nothing(monkeypatch):
    whole = analyze_sum(1500, eps="1/2", q="1/10", value="1/3")
    monkeypatch.setattr(sum_error, "_ALL_OUTCOMES_UP_TO", 0)
    assert len(refine(whole.error._rounded_sum)[1]) < 1000
    cut = analyze_sum(1500, eps="1/2", q="1/10", value="1/3")
    assert agrees(cut.rmse, real(whole.rmse.lower))
    assert agrees(cut.exceeds_bound, real(whole.exceeds_bound.lower))


def test_a_million_users():
    result = analyze_sum(10**6, eps="1/2", q="1e-6", value="1/3", honest=10**6 - 1)
    ratio = mpmath.exp(mpmath.mpf(-1) / 1000)
    variance = 4 * ratio / (1 - ratio) ** 2 + mpmath.mpf(2 * 10**6) / 9  # far from the ends, nothing wraps
    assert (result.g, result.tau, result.m) == (500, 14509, 500058037)
    assert agrees(result.rmse, mpmath.sqrt(variance) / 500)
    assert Fraction("0.49999") < result.llr.lower < result.llr.upper < Fraction(1, 2)


def test_the_printed_modulus_cannot_report_the_lowest_noise():
    printed, repaired = (analyze_sum(2, eps="9/10", q="2/5", g=1, as_printed=flag) for flag in (True, False))
    assert printed.error.mass(-4).upper == 0 < repaired.error.mass(-4).lower


def test_whole_quotients_are_not_rounded_up():
    assert sum_parameters(16, "1/2", "1/10").g == 2
    assert sum_parameters(1, "ln(2)", "1/2").tau == 2


@pytest.mark.parametrize("radius", [0, 1, 12])
def test_the_tail_of_two_laplace_samples(radius):
    parameters = sum_parameters(1, "1/2", "1e-20")
    masses = wrapped_noise(parameters, 1)
    lower, upper = refine(lambda: ends(two_laplace_tail(parameters.rate.ball(), radius)))
    assert agrees({"lower": lower, "upper": upper}, 1 - masses[0] - 2 * sum(masses[1 : radius + 1]))


def test_the_shuffler_adds_twice_its_eps(cli):
    result = cli(
        "analyze sum -n 10 --eps 1/2 -q 1/20 --intermediary shuffler --aggregator-eps 1/4 --json"
    ).json
    own = cli("tune -n 10 -m 81 --eps 1/4 -q 1/20 --json").json
    assert agrees(result["eps"], real(result["llr"]["lower"]) + 2 * real(own["eps"]["lower"]))
    assert result["bits_per_user"] == own["bits_per_user"]
    assert result["shuffler"]["failure"] == own["failure"]


@pytest.mark.parametrize("n", [1, 2, 5, 8, 9])
@pytest.mark.parametrize("eps", ["1/2", "ln(3)"])
def test_the_laplace_bound_is_given_just_where_it_holds(n, eps):
    parameters = sum_parameters(n, eps, "1/10")
    target = laplace_bound(parameters, n, 30)
    assert agrees(target, mpmath.log(3) if eps == "ln(3)" else mpmath.mpf(1) / 2)
    for honest in range(1, n + 1):
        bound, llr = laplace_bound(parameters, honest, 30), worst_llr(parameters, honest, 30)
        assert llr.lower > target.upper if bound is None else llr.upper < bound.lower, honest


def test_text_and_the_list_of_errors(cli):
    lines = cli("analyze sum -n 4 --eps 1/2 -q 1/10 --honest 1 --distribution --radius 1").out.splitlines()
    assert lines[0].startswith("certified: eps is at most 1.")
    assert [line.split()[0] for line in lines[-4:]] == ["error", "-1", "0", "1"]
    listed = cli("analyze sum -n 4 --eps 1/2 -q 1/10 --distribution --json").json
    assert listed["errors"] == [str(error) for error in range(-12, 17)]
    assert abs(sum(Fraction(mass["lower"]) for mass in listed["masses"]) - 1) < 1e-29


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("-n 0", "at least 1"),
        ("-n 1e10", "10^9"),
        ("--eps 0", "above 0"),
        ("--eps 1e-9", "limit"),
        ("-q 1", "between 0 and 1"),
        ("--value 2", "[0, 1]"),
        ("--honest 5", "at most 4"),
        ("--honest 0", "at least 1"),
        ("--honest 3 --digits 500", "200 digits"),
        ("--inputs 0,1", "one for each user"),
        ("--inputs 0,1,0,1 --value 1", "exclude"),
        ("--aggregator-eps 1", "--intermediary shuffler"),
        ("--radius 1", "--distribution"),
        ("--distribution --radius -1", "at least 0"),
        ("-n 1e6 --distribution", "give a radius"),
    ],
)
def test_bad_input(cli, options, words):
    assert cli(f"analyze sum -n 4 --eps 1/2 -q 1/10 {options}").refused(words)


def test_an_unknown_intermediary_is_refused():
    with pytest.raises(InputError, match="ideal or shuffler"):
        analyze_sum(4, eps=1, q=0.1, intermediary="mixnet")


@pytest.mark.parametrize("inputs", [5, {0: 1, 1: 1}, [[0], [1]], [1, True]])
def test_inputs_that_are_no_list_of_numbers_are_refused(inputs):
    with pytest.raises(InputError, match="must be a"):
        analyze_sum(2, eps=1, q="1/10", inputs=inputs)


def test_fractions_of_any_length_are_printed(cli):
    inputs = [Fraction(1, 10**900 + k) for k in (1, 3, 7, 9, 11, 13)]
    result = cli(
        "analyze sum -n 6 --eps 1 -q 0.1 --distribution --radius 1 --inputs", ",".join(map(str, inputs))
    )
    assert result.code == 0
    assert f"a true sum of {mpq(sum(inputs))} " in result.out
    assert f"\n{mpq(-sum(inputs))} " in result.out


def test_a_table_reaches_masses_far_below_the_tails_of_the_rounding(monkeypatch):
    monkeypatch.setattr(sum_error, "_ALL_OUTCOMES_UP_TO", 10)
    error = analyze_sum(300, eps=3, q="1/10", g=1, value="1/30").error
    with monkeypatch.context() as patch:
        patch.setattr(sum_error, "_MAX_BITS", 256)  # the far masses are near 2^-580
        table = error.table()
    assert table[Fraction(150)].upper < Fraction(1, 10**140)
    for k in -12, 0, 1, 150, 292:
        mass = error.mass(k)
        assert max(mass.lower, table[k].lower) <= min(mass.upper, table[k].upper)


def test_a_table_of_masses_too_small_to_write_is_refused(cli):
    assert cli("analyze sum -n 6000 --eps 100 -q 0.1 -g 1 --distribution").refused("limit is 200;", "radius")
