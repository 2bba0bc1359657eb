"""Wording that the commands on the aggregator share."""

from ..aggregator.cases import Witness
from .output import commas


def hypotheses_text(hypotheses: dict[str, bool]) -> str:
    unmet = "; ".join(name for name, met in hypotheses.items() if not met)
    return f"the paper's are not met: it assumes {unmet}" if unmet else "the paper's are all met"


def witness_text(witness: Witness) -> str:
    return f"outcome {witness.outcome}, inputs {commas(witness.inputs)} against {commas(witness.against)}"


def bits_text(bits: int, label_bits: int) -> str:
    return f"{bits}" + (f", each with a label of {label_bits} bit(s)" if label_bits else "")
