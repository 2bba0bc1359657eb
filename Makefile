PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check $(if $(CI),--constraint constraints.txt)

.PHONY: verify test gate lint replay bench install-check oldest clean

verify: .venv/.core  ## regenerate reports/ and proofs/hints.txt
	$(BIN)/llrcheck verify --save-hints

test: .venv/.dev
	$(BIN)/pytest -q --numprocesses auto --dist loadfile

gate: .venv/.core  ## fail on an unexpected status or a stale report
	$(BIN)/llrcheck verify --check --junit build/verify.xml --export-smt build/smt

replay: .venv/.dev gate  ## give every solver step to a second solver
	$(BIN)/python .ci/replay.py build/smt

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks

install-check:  ## install from a wheel and from a git URL, away from the checkout
	PYTHON=$(PYTHON) bash .ci/install-check

oldest:  ## the gate and the engine's tests, at the oldest versions that pyproject.toml allows
	PYTHON=$(PYTHON) bash .ci/oldest

clean:
	rm -rf .venv build dist

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[$*]'
	@touch $@ .venv/.core
