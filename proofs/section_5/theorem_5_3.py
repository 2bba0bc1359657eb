"""Theorem 5.3, which the paper takes from earlier work."""

from llrcheck.claims import Statement

theorem = Statement(
    id="thm:ut-lower",
    number="Theorem 5.3",
    title="A lower bound on the samples of a robustly private tester",
    expected="cited",
    words=(
        "An ε-robustly private protocol over a relaxed shuffler or aggregator that solves α-uniformity "
        "testing has this sample complexity."
    ),
    display=[
        r"N^* = \Omega\left(\frac{d^{2/3}}{\alpha^{4/3} \varepsilon^{2/3}} + \frac{d^{1/2}}{\alpha^2} "
        r"+ \frac{1}{\alpha \varepsilon}\right)"
    ],
    cited="Balcer, Cheu, Joseph and Mao (2021), and Cheu (2021)",
    note=(
        "The paper cites these for symmetric shuffle protocols. It says that their arguments extend to "
        "asymmetric protocols and to aggregation, and does not write the extension out."
    ),
)
