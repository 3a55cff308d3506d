PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# In the order in which they build on one another.
PROOFS := Statement Lists Rules Misplaced Splits Construction SplitToPlan PlanToSplit Theorem1 Examples
# Coq leaves a cache in the folder where it runs, so it runs in build/.
COQC := cd build/proofs && coqc -q -noglob -Q . Blockyard

.PHONY: floors demo test check docs proofs

demo: $(VENV)/.has-core
	$(BIN)/blockyard prepare
	$(BIN)/blockyard solve example:schedule --rows 3 --row-capacity 4
	$(BIN)/blockyard solve example:hall --yard example:hall-rows
	$(BIN)/blockyard solve example:walkthrough --solver two-phase --trace
	$(BIN)/blockyard solve example:fill90-02
	$(BIN)/blockyard solve example:season-02 --solver two-phase | tail -n 1
	$(BIN)/blockyard solve example:season-02 --time-limit 20 | tail -n 1
	$(BIN)/blockyard verify --max-size 4

test: $(VENV)/.has-test
	$(BIN)/python -m compileall -q blockyard cpmodels heuristic instances reductions # many tests start a process
	$(BIN)/python -m pytest -n 2 --dist worksteal

check: $(VENV)/.has-dev docs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.has-dev
	$(BIN)/mkdocs build --strict

proofs:
	@command -v coqc >/dev/null || { echo "Coq is not installed. On Debian, run: apt-get install coq" >&2; exit 1; }
	rm -rf build/proofs && mkdir -p build/proofs
	for name in $(PROOFS); do ($(COQC) -o $$name.vo ../../proofs/$$name.v) || exit 1; done
	$(COQC) -o Assumptions.vo ../../proofs/Assumptions.v >assumptions.txt
	@cat build/proofs/assumptions.txt
	@test "$$(cat build/proofs/assumptions.txt)" = "Closed under the global context"

# A quick test of each library at the lowest version that we allow. `name>=1.2` is installed as `name==1.2`.
FLOORS := $(VENV)/floors
FLOOR_TESTS := tests/test_cli.py tests/instances/files tests/reductions tests/cpmodels/engine/test_options.py \
	tests/blockyard/show/test_figures.py tests/blockyard/bench/test_report.py tests/blockyard/bench/test_cluster.py \
	tests/blockyard/console tests/blockyard/solve/test_program.py
floors:
	$(PYTHON) -m venv $(FLOORS)
	sed -n '/^dependencies = /,/^cluster = /s/.*"\([a-z0-9-]*\)[][a-z]*>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > $(FLOORS)/pins
	$(FLOORS)/bin/python -m pip install --quiet --constraint $(FLOORS)/pins --editable ".[test]"
	$(FLOORS)/bin/python -m pytest -q -n 2 $(FLOOR_TESTS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter core,$*),,[$*])"
	touch $@
