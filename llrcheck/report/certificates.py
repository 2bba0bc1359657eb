"""A certificate as a file."""

import json

from ..aggregator.certificates import Certificate
from .json_values import plain


def certificate_text(certificate: Certificate) -> str:
    return json.dumps(plain(certificate.document()), indent=2) + "\n"
