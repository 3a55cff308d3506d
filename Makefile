PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test check docs

demo: $(VENV)/.has-core
	$(BIN)/blockyard solve example:schedule --rows 3 --row-capacity 4
	$(BIN)/blockyard solve example:walkthrough --solver two-phase --trace
	$(BIN)/blockyard solve example:fill90-02
	$(BIN)/blockyard solve example:season-02 --solver two-phase | tail -n 1
	$(BIN)/blockyard solve example:season-02 --time-limit 40 | tail -n 1
	$(BIN)/blockyard verify --max-size 4

test: $(VENV)/.has-test
	$(BIN)/python -m pytest -n 2

check: $(VENV)/.has-dev docs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.has-dev
	$(BIN)/mkdocs build --strict

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter core,$*),,[$*])"
	touch $@
