"""Give each exported solver step to cvc5, which must confirm them all.

A `sat` means that z3 or the export is wrong. On an `unknown`, split the step.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import cvc5

RESOURCE_LIMIT = 400_000  # cvc5's own count of work, so that the tally is repeatable


def answer(path: Path) -> str:
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    solver.setOption("rlimit-per", str(RESOURCE_LIMIT))
    solver.setOption("tlimit-per", "60000")  # for the few searches that the count does not stop
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, str(path))
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.split()[0]


def main(folder: str) -> int:
    paths = sorted(Path(folder).glob("*.smt2"))
    with ProcessPoolExecutor() as pool:
        answers = dict(zip(paths, pool.map(answer, paths), strict=True))
    counts = Counter(answers.values())
    print(f"cvc5 confirms {counts['unsat']} of {len(paths)} steps, and gives up on {counts['unknown']}")
    wrong = [path for path, said in answers.items() if said != "unsat"]
    for path in wrong:
        print(f"{answers[path]}: {path}")
    return 1 if wrong or not counts["unsat"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
