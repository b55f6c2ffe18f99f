PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test lint types bench published

run: $(VENV)/run.stamp
	$(BIN)/lumichain

test: $(VENV)/dev.stamp
	$(BIN)/python -m pytest -n 2 --dist loadfile $(ARGS)

lint: $(VENV)/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy cannot follow the editable install, so it is shown the package through links.
types: $(VENV)/dev.stamp
	mkdir -p build/mypy/lumichain
	ln -sfn ../../../app build/mypy/lumichain/app
	ln -sfn ../../../physics build/mypy/lumichain/physics
	MYPYPATH=build/mypy $(BIN)/mypy -p lumichain

bench: $(VENV)/dev.stamp
	$(BIN)/python -m tests.benchmarks $(ONLY)

published: $(VENV)/run.stamp
	$(BIN)/lumichain verify --markdown > docs/published-values.md

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/run.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e .
	touch $@

$(VENV)/dev.stamp: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e ".[dev]"
	touch $@ $(VENV)/run.stamp
