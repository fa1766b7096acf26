PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder
SQL := $(shell find sql checks reports warehouse -name '*.sql')

.PHONY: demo check test lint docs

demo: $(VENV)/.installed
	$(BIN)/windetl demo

check: lint
	$(PYTEST) -m fast

test: $(VENV)/.installed-dev
	$(PYTEST)

lint: $(VENV)/.installed-dev $(VENV)/.sql-linted
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# SQLFluff takes a minute over all the SQL, so it is given only the files that have changed since it last passed.
$(VENV)/.sql-linted: $(SQL) .sqlfluff $(VENV)/.installed-dev
	@echo sqlfluff lint
	@$(BIN)/sqlfluff lint --processes 2 $(if $(filter-out %.sql,$?),$(SQL),$?)
	touch $@

docs: $(VENV)/.installed
	$(BIN)/python scripts/generate_docs.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed
