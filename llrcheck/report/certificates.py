"""A certificate as a file."""

import json
import re

from ..aggregator.certificates import Certificate, certificate
from ..aggregator.direct.certificate import document
from ..aggregator.tuning import DirectTuning, Tuning
from ..aggregator.two_users import WorstCase
from .json_values import plain

_ENTRY = re.compile(r'\{\s*"(?:v|low)":[^{}]*\}')


def certificate_json(result: WorstCase | Tuning) -> str:
    """The text of a certificate for the result's parameters, over all inputs, and for its target if any."""
    if isinstance(result, DirectTuning) and result.planned:
        return _text(document(result.parameters, result.target, result.planned))
    if isinstance(result, Tuning):
        return certificate_text(certificate(result.parameters, result.eps.digits, target=result.target))
    return certificate_text(certificate(result.parameters, result.llr.digits))


def certificate_text(proof: Certificate) -> str:
    return _text(proof.document())


def _text(keys: dict[str, object]) -> str:
    """Each point, block or range of counts in a plan gets one line."""
    text = json.dumps(plain(keys), indent=2)
    return _ENTRY.sub(lambda entry: json.dumps(json.loads(entry[0])), text) + "\n"
