"""Terms as LaTeX, in the small dialect that GitHub, MathML and pdflatex all read alike."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import chain, count

from .binders import FOR_ALL, claim_at, entry, lifted_of
from .kernel.evaluation import DEFINITIONS
from .kernel.terms import Sort, Symbol, Term, as_term, substitute, subterms, variable, variables_of
from .precedence import AND, ATOM, IMPLIES, OR, POWER, PRODUCT, RELATION, SUM, binding, needed_between

_INFIX = {
    "=>": (r"\Rightarrow", IMPLIES),
    "or": (r"\;\vee\;", OR),
    "and": (r"\;\wedge\;", AND),
    **{op: (sign, RELATION) for op, sign in [("<=", r"\le"), ("<", r"\lt"), (">=", r"\ge"), (">", r"\gt")]},
    "=": ("=", RELATION),
    "+": ("+", SUM),
    "-": ("-", SUM),
    "*": (r"\cdot", PRODUCT),
    "mod": (r"\bmod", PRODUCT),
}
_OPPOSITES = {"=": r"\ne", "<": r"\ge", "<=": r"\gt", ">": r"\le", ">=": r"\lt"}
_ENCLOSING = {
    "/": r"\frac{#0}{#1}",
    "div": r"\left\lfloor \frac{#0}{#1} \right\rfloor",
    "floor": r"\left\lfloor #0 \right\rfloor",
    "abs": r"\left| #0 \right|",
    "min": r"\min(#0, #1)",
    "max": r"\max(#0, #1)",
    "ln": r"\ln\left(#0\right)",
}
_GREEK = {"lam": r"\lambda", "eps": r"\varepsilon"} | {
    name: "\\" + name
    for name in ("alpha", "beta", "gamma", "delta", "kappa", "mu", "rho", "sigma", "tau", "chi")
}
_LETTER = r"\\[A-Za-z]+|[A-Za-z]"
_TALL = re.compile(r"\\(?:frac|begin|(?:sum|prod)_\{[^{}]* = )")
_PLACEHOLDER = re.compile(r"#([A-Za-z0-9_]+)")


class Printer:
    """`notation` names subterms, and `letters` respells variables. It remembers what it used."""

    def __init__(
        self, notation: Mapping[Term, str] | None = None, letters: Mapping[Term, str] | None = None
    ) -> None:
        self._notation, self._letters = notation or {}, letters or {}
        self._bound: list[Term] = []  # the indices of the binders around what is being printed
        self.used: dict[Term, str] = {}
        self.symbols: dict[Symbol, None] = {}

    def __call__(self, term: Term, level: int = IMPLIES) -> str:
        if self._is_named(term):
            text = self.used.setdefault(term, self._notation[term])
            binds = binding(text, term.sort)
        else:
            text, binds = self._print(term)
        return text if binds >= level else rf"\left({text}\right)" if _TALL.search(text) else f"({text})"

    def spelled_out(self, term: Term) -> str:
        """The term itself, even if the notation has a name for it."""
        return self._print(term)[0]

    def _is_named(self, term: Term) -> bool:
        """Under a binder, a name must not hide that the term depends on the index."""
        indices = (index for index in self._bound if index in variables_of(term) and index is not term)
        return term in self._notation and all(
            self._letter(index) in re.findall(_LETTER, self._notation[term]) for index in indices
        )

    def _letter(self, name: Term) -> str:
        return self._letters.get(name) or name.data.latex or name_latex(name.data.name)

    def _ends_in_a_sum(self, term: Term) -> bool:
        """Σ x, or c·Σ x. The sign binds its terms, so after + or − it needs no brackets."""
        if self._is_named(term):
            return False
        if term.op != "*":
            return bool(_big_operator(term))
        factor, last = term.args
        is_negated = factor.op == "neg" or (factor.op == "const" and factor.data < 0)
        return not is_negated and self._ends_in_a_sum(last)

    def _print(self, term: Term) -> tuple[str, int]:
        op, args = term.op, term.args
        if op == "var":
            return self._letter(term), binding(self._letter(term), term.sort)
        if op == "const":
            top, bottom = abs(term.data.numerator), term.data.denominator
            size = str(top) if bottom == 1 else rf"\frac{{{top}}}{{{bottom}}}"
            return (f"-{size}", SUM) if term.data < 0 else (size, ATOM if bottom == 1 else POWER)
        if op == "apply":
            bound = term.data is FOR_ALL or _big_operator(term) or lifted_of(term)
            return self._binder(term) if bound else self._application(term)
        if op == "at" and (lifted := lifted_of(args[0])) and not lifted.clipped:
            return self._print(entry(*args))
        if op == "at":
            name, place = self(args[0], ATOM), self(args[1])
            return name + (rf"\left[{place}\right]" if _TALL.search(place) else f"[{place}]"), ATOM
        if op == "exp":
            return f"e^{{{self(args[0])}}}", POWER
        if op == "neg" and args[0].op == "floor" and (inner := args[0].args[0]).op == "neg":
            return rf"\left\lceil {self(inner.args[0])} \right\rceil", POWER
        if op == "neg":
            return f"-{self(args[0], PRODUCT)}", SUM
        if op == "within":
            return r" \le ".join(self(args[k], SUM) for k in (1, 0, 2)), RELATION
        if op == "not":
            return self._negation(args[0]), RELATION
        if op == "=" and args[0].sort is Sort.BOOL:
            return rf"{self(args[0], OR)} \Leftrightarrow {self(args[1], OR)}", IMPLIES
        if op == "ite":
            return self._cases(term)
        if op in _ENCLOSING:
            return _PLACEHOLDER.sub(lambda match: self(args[int(match[1])]), _ENCLOSING[op]), POWER
        if op == "*" and (degree := _degree(term, args[1])):
            base = self(args[1], ATOM)
            return (f"{{{base}}}" if "^" in base or "'" in base else base) + f"^{{{degree}}}", POWER
        if op == "*" and args[0].op == "const" and args[0].data < 0:
            return f"-{self(-args[0].data * args[1], PRODUCT)}", SUM
        if op == "*" and args[0].op == "neg" and not self._is_named(args[0]):
            return f"-{self(args[0].args[0] * args[1], PRODUCT)}", SUM
        if op == "*" and self._ends_in_a_sum(args[1]):
            factor, total = self(args[0], PRODUCT), self(args[1], SUM)
            return (f"{factor} {total}" if _big_operator(args[1]) else rf"{factor} \cdot {total}"), SUM
        if not args:
            return r"\text{true}", ATOM
        sign, level = _INFIX[op]
        first = self(
            args[0],
            level + (level in (IMPLIES, RELATION) or op == "mod" or (level == SUM and args[0].op == "mod")),
        )
        rest = [self(arg, level + (op not in ("and", "or", "*"))) for arg in args[1:]]
        if level == SUM and self._ends_in_a_sum(args[1]):
            rest = [self(args[1], SUM)]
        if op == "*" and args[0].op == "const" and not re.match(r"\{*([0-9]|\\frac)", rest[0]):
            sign = ""
        return f" {sign} ".join([first, *rest]).replace("  ", " "), SUM if op == "mod" else level

    def _negation(self, formula: Term) -> str:
        if formula.op in _OPPOSITES and formula.args[0].sort is not Sort.BOOL:
            return f" {_OPPOSITES[formula.op]} ".join(self(side, SUM) for side in formula.args)
        if formula.op == "within":
            value, low, high = map(self, formula.args)
            return rf"{value} \notin [{low}, {high}]"
        return rf"\neg {self(formula, ATOM)}"

    def _cases(self, term: Term) -> tuple[str, int]:
        if term.args[1:] == (as_term(1), as_term(0)):
            return rf"\mathbf{{1}}[{self(term.args[0])}]", POWER
        rows: list[str] = []
        while term.op == "ite" and not (rows and self._is_named(term)):
            condition, value, term = term.args
            rows.append(rf"{self(value)} & \text{{{'else ' * bool(rows)}if }} {self(condition)} \\ ")
        return rf"\begin{{cases}} {''.join(rows)}{self(term)} & \text{{otherwise}} \end{{cases}}", POWER

    def _binder(self, term: Term) -> tuple[str, int]:
        lifted = lifted_of(term) or lifted_of(term.args[0])
        taken = {*map(self._letter, [*variables_of(term), *self._bound]), *self._notation.values()}
        letters = chain([lifted.index] if lifted else [], map(_spare_index, count()))
        index = next(letter for letter in letters if self._letter(letter) not in taken)
        low, high = ("", "") if lifted_of(term) else map(self, term.args[1:])
        self._bound.append(index)
        try:
            return self._bound_by(term, index, low, high)
        finally:
            self._bound.pop()

    def _bound_by(self, term: Term, index: Term, low: str, high: str) -> tuple[str, int]:
        letter = self._letter(index)
        if lifted := lifted_of(term):
            values = dict(zip(term.data.parameters, term.args, strict=True))
            body = substitute(lifted.body, values | {lifted.index: index})
            return rf"\left({letter} \mapsto {self(body)}\right)", ATOM
        if term.data is FOR_ALL:
            claim = claim_at(term, index)
            said = self(claim, IMPLIES if claim.data is FOR_ALL and not self._is_named(claim) else AND)
            return rf"\forall {letter} \in [{low}, {high}] : {said}", IMPLIES
        body = entry(term.args[0], index)
        summand = self(body, SUM if self._ends_in_a_sum(body) else PRODUCT)
        return rf"{_big_operator(term)}_{{{letter} = {low}}}^{{{high}}} {summand}", SUM

    def _application(self, term: Term) -> tuple[str, int]:
        symbol = term.data
        if not symbol.latex:  # a name for the solver's sake alone: show what it stands for
            values = dict(zip(symbol.parameters, term.args, strict=True))
            return self._print(substitute(DEFINITIONS[symbol].body, values))
        self.symbols[symbol] = None
        given = dict(zip(symbol.parameters, term.args, strict=True))
        named = {name.data.name: name for name in symbol.parameters}

        def fill(match: re.Match[str]) -> str:
            before, after = symbol.latex[: match.start()], symbol.latex[match.end() :]
            if before.endswith(("^", "_")):
                return f"{{{self(given[named[match[1]]])}}}"
            return self(given[named[match[1]]], needed_between(before, after))

        text = _PLACEHOLDER.sub(fill, symbol.latex)
        # A parameter that the LaTeX leaves out is understood to be itself. If it is not, that must show.
        shown, plain = shown_parameters(symbol), Printer()
        changes = [
            f"{plain(name)} = {self(value, SUM)}"
            for name, value in given.items()
            if name not in shown and plain(name) not in (Printer(letters=self._letters)(value), self(value))
        ]
        if changes:
            return rf"\left({text}\right)_{{{', '.join(changes)}}}", ATOM
        if term.sort is Sort.REALS and re.fullmatch(r"\([^()]*\)", symbol.latex):
            return text[1:-1], SUM  # (F * G) needs its brackets only where a sum would
        return text, binding(text, term.sort)


@cache
def shown_parameters(symbol: Symbol) -> frozenset[Term]:
    names = _PLACEHOLDER.findall(symbol.latex)
    return frozenset(parameter for parameter in symbol.parameters if parameter.data.name in names)


def _big_operator(term: Term) -> str:
    """Σ or Π, for a function of F, a and b that is written as `binders.SUM` is."""
    operator, _, rest = (term.data.latex if term.op == "apply" else "").partition("_")
    in_order = rest and [parameter.data.name for parameter in term.data.parameters] == ["F", "a", "b"]
    return operator if in_order and rest == r"{\ell = #a}^{#b} #F[\ell]" else ""


@cache
def _spare_index(number: int) -> Term:
    return variable("ij"[number] if number < 2 else f"i{number - 1}", Sort.INT)


def lookalike(formula: Term, notation: Mapping[Term, str]) -> str | None:
    """A name that stands for two different things in the formula, if there is one."""
    printer, meanings = Printer(notation), dict[tuple[bool, str], object]()
    for term in subterms(formula):
        names: dict[tuple[bool, str], object] = {}
        if term in notation:
            names[True, printer(term)] = term
        elif term.op == "var" or (term.op == "apply" and term.data.latex):
            names[True, printer(term)] = term.data
        if term.op == "var":
            names[False, term.data.name] = term.data  # counterexamples go by this name
        for name, meaning in names.items():
            if meanings.setdefault(name, meaning) is not meaning:
                return name[1]
    return None


def call_latex(name: str, parameters: Sequence[Term]) -> str:
    """name(a, b), for a function that has no LaTeX and cannot be printed as its body."""
    return f"{name_latex(name)}({', '.join(f'#{parameter.data.name}' for parameter in parameters)})"


def _degree(term: Term, base: Term) -> int:
    """k if the term is base·base·…·base with k factors, and else 0."""
    if term is base:
        return 1
    below = _degree(term.args[0], base) if term.op == "*" and term.args[1] is base else 0
    return below and below + 1


@cache
def name_latex(text: str) -> str:
    """A variable without LaTeX of its own: x1 is x₁, lam is λ, q_hat is q̂, and a longer name is a word."""
    if text.endswith("_hat") and len(text) > 4:
        return rf"\hat{{{name_latex(text[:-4])}}}"
    if text in _GREEK:
        return _GREEK[text]
    if match := re.fullmatch(r"([A-Za-z])_?([0-9]*)", text):
        return match[1] + (f"_{{{match[2]}}}" if match[2] else "")
    return rf"\text{{{re.sub('[^A-Za-z0-9]+', ' ', text)}}}"
