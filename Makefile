PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint types bench published

run: .venv/run.stamp
	$(BIN)/lumichain

test: .venv/dev.stamp
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow the editable install, so it is shown the package through links.
types: .venv/dev.stamp
	mkdir -p build/mypy/lumichain
	ln -sfn ../../../app build/mypy/lumichain/app
	ln -sfn ../../../physics build/mypy/lumichain/physics
	MYPYPATH=build/mypy $(BIN)/mypy -p lumichain

bench: .venv/dev.stamp
	$(BIN)/python -m tests.benchmarks $(ONLY)

published: .venv/run.stamp
	$(BIN)/lumichain verify --markdown > docs/published-values.md

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e .
	touch $@

.venv/dev.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e ".[dev]"
	touch $@ .venv/run.stamp
