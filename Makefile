PYTHON ?= python3
BIN := .venv/bin
# On two cores, a third worker only makes the others wait longer.
WORKERS ?= -n 2 --dist worksteal

.PHONY: run test test-quick test-oldest lint

# Idle threads of the linear algebra library spin, and would take the other workers' time.
test test-quick test-oldest: export OPENBLAS_NUM_THREADS = 1

run: .venv/.run
	$(BIN)/sopcc app $(ARGS)

test: .venv/.dev
	$(BIN)/python -m pytest $(WORKERS) $(ARGS)

test-quick: .venv/.dev
	$(BIN)/python -m pytest $(WORKERS) --ignore tests/browser -m "not slow" $(ARGS)

# The same tests, on the oldest release of each dependency that pyproject.toml allows.
test-oldest: .venv/.dev
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile --quiet --resolution lowest-direct --no-deps --extra dask pyproject.toml -o .venv/oldest.txt
	$(PYTHON) -m venv .venv/oldest
	.venv/oldest/bin/python -m pip install --quiet -c .venv/oldest.txt -e ".[dev]"
	.venv/oldest/bin/python -m pytest $(WORKERS) $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=. $(BIN)/lint-imports --no-cache
	npx --yes @biomejs/biome@2.6.11 check --error-on-warnings .
	! LC_ALL=C.UTF-8 grep -nE '^.{121,}' assets/js/*.js

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/.dev: .venv/.run
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@
