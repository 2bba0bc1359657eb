import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from llrcheck.cli import run

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@dataclass
class Result:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, *words):
        """Bad input: exit code 2, nothing on standard output, and one line that has these words."""
        return (self.code, self.out, self.err.count("\n")) == (2, "", 1) and all(w in self.err for w in words)


@pytest.fixture
def cli(capsys):
    def invoke(command, *more):
        code = run([*command.split(), *map(str, more)])
        return Result(code, *capsys.readouterr())

    return invoke


@pytest.fixture
def save(tmp_path):
    """Gives a function that writes text or bytes to a file, and returns its path."""

    def write(content):
        path = tmp_path / "saved"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write
