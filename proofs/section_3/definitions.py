"""The paper's distributions, as the kernel knows them. Every statement of Section 3 is about these."""

from fractions import Fraction

from llrcheck.logic import Operand, Term, equal, exp, function, if_else, integer, ln, real, sequence, within
from llrcheck.logic.algebra import lam, m, power, quotient, remainder, z
from llrcheck.logic.convolution import convolution
from llrcheck.logic.sums import total

t, u, w, x, y = (
    integer("t", samples=(1, 41, 4001)),
    integer("u"),
    integer("w"),
    integer("x"),
    integer("y", "x'"),
)
x1, x2, y1, y2 = integer("x1"), integer("x2"), integer("y1", "x'_1"), integer("y2", "x'_2")
p, X = real("p"), real("X")
HALF = Fraction(1, 2)

weight = sequence("weight", "W", [t, lam], u, if_else(within(u, 0, t), power(lam, abs(t / 2 - u)), 0))
normaliser = function("Z", "Z", [t, lam], total(weight.at(), t + 1))
Z = normaliser.at()

laplace = sequence("D", r"\mathbf{D}", [t, lam], u, weight.at()[u] / Z)
D = laplace.at()
h = (t + 1) // 2
mirrored = sequence(
    "L", r"\mathbf{L}", [t, lam], u, if_else(within(u, 0, t), D[if_else(u <= t // 2, t // 2 - u, u - h)], 0)
)
L = mirrored.at()

# Every outcome is z = a + v·m.
a, v = remainder(z, m), quotient(z, m)
strided = sequence("Dx", r"\mathbf{D}_{#x}", [m, t, lam, x], z, if_else(equal(a, x), D[v], 0))
blanket = sequence("B", r"\mathbf{B}", [m, t, lam], z, L[v] / m)
B = blanket.at()
randomizer = sequence("R", "R(#x)", [m, t, lam, p, x], z, (1 - p) * strided.at()[z] + p * B[z])


def Dx(value: Operand) -> Term:
    return strided.at(x=value)


def R(value: Operand) -> Term:
    return randomizer.at(x=value)


def G(first: Operand, second: Operand) -> Term:
    return convolution(R(first), R(second))


def beta(value: Operand) -> Term:
    return convolution(Dx(value), B)[z]


alpha, alpha_prime = convolution(Dx(x1), Dx(x2))[z], convolution(Dx(y1), Dx(y2))[z]
delta = convolution(B, B)[z]
DD, DL, LL = convolution(D, D), convolution(D, L), convolution(L, L)
e_lam, e_4lam = exp(lam), exp(4 * lam)
rho = power(lam, (t - 1) / 2)  # D[0] / L[0]

least_length = function("least length", "", [lam, X], 3 + 4 / lam + 2 / lam * ln(X))

# The hypotheses, in groups. L is a distribution only for odd t, though the paper does not always ask for it.
ONLY_ODD = "The condition that t is odd is added. The paper states this for every t, but uses only odd t."
ODD_T = [t >= 1, equal(t % 2, 1)]
SHAPE = [*ODD_T, lam > 0]
SETTING = [m >= 2, *SHAPE]
PAPER = [*SETTING, lam < 1]
MIXTURE = [p > 0, p < 1]
LONG_FOR_ALPHA = t >= least_length(lam, m**2 / (lam * p**2))
LONG_FOR_BETA = t >= least_length(lam, m / (lam * p))
SAME_SUM = equal(remainder(y1 + y2, m), remainder(x1 + x2, m))
CARRIED = equal(y1 + y2, x1 + x2 + m)


def inputs(*names: Term) -> list[Term]:
    return [within(name, 0, m - 1) for name in names]


PAIRS = inputs(x1, x2, y1, y2)

# Claims 3.4 to 3.6 speak of the outcomes z = x1 + x2 + s·m. The paper calls this s v.
ON_RESIDUE, s = equal(remainder(z - (x1 + x2), m), 0), quotient(z - (x1 + x2), m)

NOTATION = {
    alpha: r"\alpha_z",
    alpha_prime: r"\alpha'_z",
    delta: r"\delta_z",
    G(x1, x2): "G(x_1, x_2)",
    G(y1, y2): "G(x'_1, x'_2)",
    a: "a",
    v: "v",
    s: "s",
    h: "h",
    rho: r"\rho",
}
