PYTHON ?= python3
BIN := .venv/bin

.PHONY: atlas exports test slow-tests long-tests three-states lint docs benchmarks five-states four-states

exports: .venv/installed
	$(BIN)/hepta report margenstern6-complete -o exports
	$(BIN)/hepta report five-states -o exports/five-states
	$(BIN)/hepta report four-states -o exports/four-states
	$(BIN)/hepta report three-states -o exports/three-states
	cp exports/figures/01-heptagrid.svg docs/pictures/heptagrid.svg
	$(BIN)/hepta export svg margenstern6-complete --program multiply -o docs/pictures/multiply.svg

# These find an automaton's unknown cells and its added rules anew, by synthesis.
five-states: .venv/installed-dev
	benchmarks/searches/find_again.sh five_states

four-states: .venv/installed-dev
	benchmarks/searches/find_again.sh four_states

# This takes up to 50 minutes, and leaves its automaton in build/three_states/.
three-states: .venv/installed-dev
	benchmarks/searches/find_again.sh three_states

# Surveys 8,192 Life-like rules for gliders, and writes docs/atlas.md. It takes about 11 minutes.
atlas: .venv/installed-dev
	$(BIN)/python benchmarks/searches/atlas.py
	$(BIN)/python benchmarks/searches/atlas_page.py

test: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadgroup -m "not slow and not long"

slow-tests: .venv/installed-dev
	$(BIN)/pytest -n auto --dist loadgroup -m "slow and not long"

long-tests: .venv/installed-dev
	$(BIN)/pytest -n auto -m long

lint: .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy plugins/example-counter/hepta_counter/__init__.py
	$(BIN)/lint-imports
	node_modules/.bin/biome ci --error-on-warnings

docs: .venv/installed-dev
	$(BIN)/mkdocs build --strict

benchmarks: .venv/installed-dev
	for script in benchmarks/*.py; do $(BIN)/python $$script || exit 1; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ .venv/installed

# The linter is the only package, and package.json pins it, so there is no lock file.
node_modules/installed: package.json
	npm install --no-package-lock --no-audit --no-fund --loglevel=error
	touch $@
