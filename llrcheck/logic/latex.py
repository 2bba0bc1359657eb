"""Terms as LaTeX, in the small dialect that GitHub, MathML and pdflatex all read alike."""

import re
from collections.abc import Mapping

from .evaluation import DEFINITIONS
from .terms import Sort, Term, substitute

_IMPLIES, _OR, _AND, _RELATION, _SUM, _PRODUCT, _POWER, _ATOM = range(8)
_INFIX = {
    "=>": (r"\Rightarrow", _IMPLIES),
    "or": (r"\;\vee\;", _OR),
    "and": (r"\;\wedge\;", _AND),
    **{op: (sign, _RELATION) for op, sign in [("<=", r"\le"), ("<", r"\lt"), (">=", r"\ge"), (">", r"\gt")]},
    "=": ("=", _RELATION),
    "+": ("+", _SUM),
    "-": ("-", _SUM),
    "*": (r"\cdot", _PRODUCT),
    "mod": (r"\bmod", _PRODUCT),
}
_OPPOSITES = {"=": r"\ne", "<": r"\ge", "<=": r"\gt", ">": r"\le", ">=": r"\lt"}
_ENCLOSING = {
    "/": r"\frac{#0}{#1}",
    "div": r"\left\lfloor \frac{#0}{#1} \right\rfloor",
    "abs": r"\left| #0 \right|",
    "min": r"\min(#0, #1)",
    "max": r"\max(#0, #1)",
    "ln": r"\ln\left(#0\right)",
    "ite": r"\begin{cases} #1 & \text{if } #0 \\ #2 & \text{otherwise} \end{cases}",
}
_GREEK = {"lam": r"\lambda", "eps": r"\varepsilon"} | {
    name: "\\" + name
    for name in ("alpha", "beta", "gamma", "delta", "kappa", "mu", "rho", "sigma", "tau", "chi")
}
_PLACEHOLDER = re.compile(r"#([A-Za-z0-9_]+)")


class Printer:
    """`notation` names subterms. The printer remembers the names and symbols it used, for a glossary."""

    def __init__(self, notation: Mapping[Term, str] | None = None) -> None:
        self._notation = notation or {}
        self.used: dict[Term, str] = {}

    def __call__(self, term: Term, level: int = _IMPLIES) -> str:
        if term in self._notation:
            return self.used.setdefault(term, self._notation[term])
        text, binds = self._print(term)
        return text if binds >= level else rf"\left({text}\right)" if r"\frac" in text else f"({text})"

    def spelled_out(self, term: Term) -> str:
        """The term itself, even if the notation has a name for it."""
        return self._print(term)[0]

    def _print(self, term: Term) -> tuple[str, int]:
        op, args = term.op, term.args
        if op == "var":
            return term.data.latex or name_latex(term.data.name), _ATOM
        if op == "const":
            top, bottom = abs(term.data.numerator), term.data.denominator
            size = str(top) if bottom == 1 else rf"\frac{{{top}}}{{{bottom}}}"
            return (f"-{size}", _SUM) if term.data < 0 else (size, _ATOM)
        if op == "apply":
            return self._application(term)
        if op == "at":
            return f"{self(args[0], _ATOM)}[{self(args[1])}]", _ATOM
        if op == "exp":
            return f"e^{{{self(args[0])}}}", _POWER
        if op == "neg":
            return f"-{self(args[0], _PRODUCT)}", _SUM
        if op == "within":
            return r" \le ".join(self(args[k], _SUM) for k in (1, 0, 2)), _RELATION
        if op == "not":
            return self._negation(args[0]), _RELATION
        if op == "=" and args[0].sort is Sort.BOOL:
            return rf"{self(args[0], _OR)} \Leftrightarrow {self(args[1], _OR)}", _IMPLIES
        if op in _ENCLOSING:
            return _PLACEHOLDER.sub(lambda match: self(args[int(match[1])]), _ENCLOSING[op]), _POWER
        if op == "*" and (degree := _degree(term, args[1])):
            base = self(args[1], _ATOM)
            return (f"{{{base}}}" if "^" in base or "'" in base else base) + f"^{{{degree}}}", _POWER
        if op == "*" and args[0].op == "const" and args[0].data < 0:
            return f"-{self(-args[0].data * args[1], _PRODUCT)}", _SUM
        if not args:
            return r"\text{true}", _ATOM
        sign, level = _INFIX[op]
        first = self(args[0], level + (level in (_IMPLIES, _RELATION) or op == "mod"))
        rest = [self(arg, level + (op not in ("and", "or", "*"))) for arg in args[1:]]
        if op == "*" and args[0].op == "const" and not re.match(r"[0-9]|\\frac", rest[0]):
            sign = ""
        return f" {sign} ".join([first, *rest]).replace("  ", " "), _SUM if op == "mod" else level

    def _negation(self, formula: Term) -> str:
        if formula.op in _OPPOSITES and formula.args[0].sort is not Sort.BOOL:
            return f" {_OPPOSITES[formula.op]} ".join(self(side, _SUM) for side in formula.args)
        if formula.op == "within":
            value, low, high = map(self, formula.args)
            return rf"{value} \notin \left[{low}, {high}\right]"
        return rf"\neg {self(formula, _ATOM)}"

    def _application(self, term: Term) -> tuple[str, int]:
        symbol = term.data
        if not symbol.latex:  # a name for the solver's sake alone: show what it stands for
            values = dict(zip(symbol.parameters, term.args, strict=True))
            return self._print(substitute(DEFINITIONS[symbol].body, values))
        named = {name.data.name: arg for name, arg in zip(symbol.parameters, term.args, strict=True)}
        return _PLACEHOLDER.sub(lambda match: self(named[match[1]]), symbol.latex), _ATOM


def _degree(term: Term, base: Term) -> int:
    """k if the term is base·base·…·base with k factors, and else 0."""
    if term is base:
        return 1
    below = _degree(term.args[0], base) if term.op == "*" and term.args[1] is base else 0
    return below and below + 1


def name_latex(text: str) -> str:
    """A variable without LaTeX of its own: x1 is x₁, lam is λ, q_hat is q̂, and a longer name is a word."""
    if text.endswith("_hat") and len(text) > 4:
        return rf"\hat{{{name_latex(text[:-4])}}}"
    if text in _GREEK:
        return _GREEK[text]
    if match := re.fullmatch(r"([A-Za-z])_?([0-9]*)", text):
        return match[1] + (f"_{{{match[2]}}}" if match[2] else "")
    return rf"\text{{{re.sub('[^A-Za-z0-9]+', ' ', text)}}}"
