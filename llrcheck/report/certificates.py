"""A certificate as a file."""

import json

from ..aggregator.certificates import Certificate, certificate
from ..aggregator.tuning import Tuning
from ..aggregator.two_users import WorstCase
from .json_values import plain


def certificate_json(result: WorstCase | Tuning) -> str:
    """The text of a certificate for the result's parameters, over all inputs, and for its target if any."""
    if isinstance(result, Tuning):
        return certificate_text(certificate(result.parameters, result.eps.digits, target=result.target))
    return certificate_text(certificate(result.parameters, result.llr.digits))


def certificate_text(proof: Certificate) -> str:
    return json.dumps(plain(proof.document()), indent=2) + "\n"
