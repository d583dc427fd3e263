PYTHON ?= python3
PY := .venv/bin/python

.PHONY: setup book test lint lab pdf bench clean

book: setup
	$(PY) -m tools.book $(ARGS)

test: setup
	$(PY) -m pytest $(ARGS)

lint: setup
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

lab: setup
	$(PY) -m jupyterlab chapters $(ARGS)

pdf: setup
	$(PY) -m tools.pdf $(ARGS)

bench: setup
	$(PY) -m benchmarks $(ARGS)

setup: .venv/installed

.venv/installed: requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "pdca needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(PY) -m pip install --quiet --require-hashes -r requirements.lock
	$(PY) -m pip install --quiet --no-deps --no-build-isolation -e .
	touch $@

clean:
	rm -rf _build
