"""From statements to results. This is the only place where a status is decided."""

import multiprocessing
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..exact.errors import Undecided
from ..exact.portable import Portable
from ..logic.domains import prove_domain
from ..logic.kernel.evaluation import Evaluator
from ..logic.kernel.rules import Refused, Theorem, require_proof_of
from ..logic.turns import in_turns
from ..workers.forks import can_fork, start_fork
from ..workers.local import core_count
from .assumptions import false_assumption
from .findings import Finding, Tally, tally_findings
from .instances import ball_evaluator, check_instances
from .statement import Computation, Statement, Status
from .suite import blaming

_Tallies = tuple[Tally | None, tuple[Tally, ...], float]  # and the seconds that they took
_Proof = tuple[tuple[Theorem | None, str, Theorem | None], float]  # likewise
_Pending = list[tuple[Callable[[], _Tallies], Callable[[], _Proof]]]


@dataclass(frozen=True)
class Result(Portable):
    """What one run found of a statement. Its `status` follows from the proof and the tallies."""

    statement: Statement
    formula: Tally | None  # None if it has no instances
    computations: tuple[Tally, ...]
    theorem: Theorem | None  # the kernel's theorem of this very formula
    refusal: str  # why its proof gave none
    domain: Theorem | None = None  # that its definitions are well defined, if that needs proof
    seconds: float = field(default=0.0, compare=False)

    def __bool__(self) -> bool:
        """Whether the statement was seen to hold. `as_expected` is what the gate asks."""
        return self.status in ("proved", "certified")

    @property
    def tallies(self) -> list[Tally]:
        return [*([self.formula] if self.formula else []), *self.computations]

    @property
    def counterexample(self) -> Finding | None:
        return next((tally.counterexample for tally in self.tallies if tally.counterexample), None)

    @property
    def doubt(self) -> str:
        """Why it is undecided, if it is."""
        if self.counterexample:
            return "the kernel accepts a proof, yet an instance fails" if self.theorem else ""
        reasons = [self.refusal, *(tally.undecided for tally in self.tallies)]
        reasons += ["no point meets the hypotheses" for tally in self.tallies if not tally.points]
        if self.statement.conclusion is not None and not (
            self.theorem or self.formula or self.statement.cited
        ):
            reasons.append("the formula has neither a proof nor instances")
        return next(filter(None, reasons), "")

    @property
    def status(self) -> Status:
        if self.doubt:
            return "undecided"
        if self.counterexample:
            return "refuted"
        return "cited" if self.statement.cited else "proved" if self.theorem else "certified"

    @property
    def assumptions(self) -> list[str]:
        return sorted({assumption.name for assumption in self.theorem.assumptions} if self.theorem else [])

    @property
    def untested(self) -> list[int]:
        """The clauses of the conclusion, from 0, that no instance reaches and no proof covers."""
        return self.formula.unreached if self.formula and self.formula.points and not self.theorem else []

    @property
    def as_expected(self) -> bool:
        return self.status == self.statement.expected


def verify(
    statements: Sequence[Statement],
    *,
    jobs: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Result]:
    """Check every proof and instance afresh. It uses every core, unless another thread is running."""
    results = []
    with _under_way(statements, jobs) as pending:
        for statement, (tallies, proof) in zip(statements, pending, strict=True):
            formula, computed, checking = tallies()
            with blaming(f"the proof of {statement.id}"):
                proved, proving = proof()
            results.append(Result(statement, formula, computed, *proved, checking + proving))
            progress(len(results), len(statements))
    return results


def _timed_proof(statement: Statement) -> _Proof:
    start = time.perf_counter()
    return _prove(statement), time.perf_counter() - start


def _prove(statement: Statement) -> tuple[Theorem | None, str, Theorem | None]:
    if statement.proof is None or statement.conclusion is None:
        return None, "", None
    try:
        theorem = statement.proof.theorem
        defined = prove_domain(theorem)
        require_proof_of(theorem, statement.hypotheses, statement.conclusion, defined)
    except (Refused, Undecided) as reason:
        return None, str(reason), None
    if reason_to_doubt := false_assumption(theorem, statement):
        return None, reason_to_doubt, None
    return theorem, "", defined


def _tallies(statement: Statement, balls: Evaluator) -> _Tallies:
    def findings(check: Computation) -> Iterator[Finding]:
        run: Any = check.run()  # in here, so that an `Undecided` from the call itself is tallied too
        if (yield from run) is not None:
            raise TypeError("what a computation returns after it yields is not checked; yield it too")

    with blaming(f"the check of {statement.id}"):
        start = time.perf_counter()
        formula = check_instances(statement, balls) if statement.instances else None
        computed = tuple(tally_findings(findings(check)) for check in statement.computations)
        return formula, computed, time.perf_counter() - start


@contextmanager
def _under_way(statements: Sequence[Statement], jobs: int | None) -> Iterator[_Pending]:
    """Instances go to other processes. Theorems cannot leave this one, so its threads share the proofs."""
    balls, workers = ball_evaluator(), min(jobs or core_count(), len(statements))
    proofs = [partial(_timed_proof, statement) for statement in statements]
    if workers < 2 or not can_fork():
        yield [
            (partial(_tallies, each, balls), proof) for each, proof in zip(statements, proofs, strict=True)
        ]
        return
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        workers, multiprocessing.get_context("fork"), _start_worker, (statements, balls)
    )
    try:
        tallies = [pool.submit(_work, index) for index in range(len(statements))]
        # A second thread starts at the far end, which shares least. The first then finds its lemmas proved.
        with in_turns(proofs, proofs[::-1]) as (proved, _):
            yield [(one.result, other.result) for one, other in zip(tallies, proved, strict=True)]
    except BrokenExecutor:
        raise Undecided("a worker process died, perhaps out of memory; run again with --jobs 1") from None
    except BaseException:  # do not wait for the checks that are under way
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        raise
    finally:
        pool.shutdown()


_work_list: list[tuple[Statement, Evaluator]] = []


def _start_worker(statements: Sequence[Statement], balls: Evaluator) -> None:
    start_fork()
    _work_list[:] = [(statement, balls) for statement in statements]


def _work(index: int) -> _Tallies:
    return _tallies(*_work_list[index])
