"""What each release offered still exists, and what it wrote still opens. A folder here is one release."""

import json
import runpy
import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/surface.txt"))
SWEEP = "sweep -m 3,5,7 --lam 1/4,ln(2) -p 1/10 --jobs 1 --out"

pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


@pytest.fixture(scope="module")
def surface():
    return runpy.run_path(str(HERE / "surface.py"))["surface"]()


def test_every_name_signature_option_and_key_is_kept(release, surface):
    promised = set((release / "surface.txt").read_text().splitlines())
    relaxed = {line.replace(" does without ", " requires ") for line in surface}
    assert sorted(promised - surface - relaxed) == []
    demands = [line for line in surface - promised if " requires " in line]
    assert [line for line in demands if line.partition(" ")[0] in promised] == []


@pytest.mark.parametrize("kind", ["certified", "refuted", "target"])
def test_its_certificates_are_accepted(release, kind, cli):
    stored = json.loads((release / f"{kind}.json").read_text())
    found = cli("recheck --json", release / f"{kind}.json").json
    assert (found["verdict"], found["claim"]) == ("accepted", stored["claim"])
    assert found.get("target") == stored.get("target")


def test_its_half_written_sweep_is_finished(release, cli, tmp_path):
    path = shutil.copy(release / "half-written.csv", tmp_path)
    assert "3 were there already" in cli(SWEEP, path).out
    assert Path(path).read_text() == (release / "whole.csv").read_text()


def test_its_summary_opens_and_keeps_its_meaning(release, cli, tmp_path):
    old = json.loads(Path(shutil.copy(release / "summary.json", tmp_path)).read_text())
    assert cli("verify --jobs 1", HERE / "statements", "--out", tmp_path).code == 1  # one is false on purpose
    new = json.loads((tmp_path / "summary.json").read_text())
    assert new["schema"] == old["schema"]
    for before, after in zip(old["statements"], new["statements"], strict=True):
        assert {key: after[key] for key in before} == before
