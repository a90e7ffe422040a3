# Each target sets up what it needs in .venv, with nothing but Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark dist try-wheel try-lowest try-installs

demo: .venv/.has-product
	$(BIN)/junctura compare layouts/cross-cut-junction.yaml

test: .venv/.has-test
	$(BIN)/pytest -n auto

lint: .venv/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.has-benchmark
	$(BIN)/python tests/benchmarks/run.py

dist: .venv/.has-dev
	rm -rf dist
	$(BIN)/python -m build

try-wheel: dist
	bash .ci/try-install dist/*.whl

try-lowest: .venv/.has-dev
	UV=$(BIN)/uv PYTHON=$(BIN)/python bash .ci/try-lowest

try-installs: try-wheel
	bash .ci/try-install dist/*.tar.gz
	bash .ci/try-install "git+file://$(CURDIR)"

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.has-product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
