PYTHON ?= python3
BIN := .venv/bin

.PHONY: atlas exports reports article proofs test slow-tests long-tests three-states lint docs benchmarks five-states four-states
.PHONY: pentagrid-railway

# The automata that the article is about.
OURS := five four three
REPORT := $(BIN)/hepta report
LATEX := pdflatex -halt-on-error -interaction=batchmode -output-directory=build/article
ARTICLE_SOURCES := docs/article/article.tex $(addprefix rulesets/programs/,double.txt korec-u22.txt)

# The links from a report's page to the other pages. The argument is the way up to exports/.
links = --link "Our article on five, four and three states (PDF)=$(1)article.pdf" \
	--link "With six states=$(1)index.html" \
	$(foreach n,$(OURS),--link "With $(n) states=$(1)$(n)-states/index.html") \
	--link "On the pentagrid=$(1)pentagrid-railway/index.html"

# To stay under 10 MB, exports/ does without these files. `make reports` writes them too.
UNKEPT := exports/numbers.tex exports/figures/[!0-9]* exports/tables/[!0-9]* \
	$(addprefix exports/*/,numbers.tex report.tex figures/*.tex figures/[!0-9]* tables/[!0-9]*)

# The article needs pdflatex. Without it, the PDF stays as it was committed.
exports: reports $(if $(shell command -v pdflatex),article)
	rm -f $(UNKEPT)

reports: .venv/installed
	$(REPORT) margenstern6-complete -o exports $(call links,)
	for rules in $(OURS:=-states) pentagrid-railway; do \
		$(REPORT) $$rules -o exports/$$rules $(call links,../) || exit 1; \
	done
	cp exports/figures/01-heptagrid.svg docs/pictures/heptagrid.svg
	$(BIN)/hepta export svg margenstern6-complete --program multiply -o docs/pictures/multiply.svg

# Typesetting takes half a minute, so it is done only if the checksum of its sources has changed.
article: .venv/installed
	for n in $(OURS); do $(REPORT) docs/article/$$n.toml -o build/article/$$n || exit 1; done
	grep -hE '(/.*|numbers)\.tex"' $(OURS:%=build/article/%/.hepta-report) \
		| cat - $(ARTICLE_SOURCES) | cksum > build/article/.article-sources
	cmp -s build/article/.article-sources exports/.article-sources && test -f exports/article.pdf \
		|| { rm -f build/article/article.aux \
		&& $(LATEX) -draftmode docs/article/article.tex && $(LATEX) docs/article/article.tex \
		&& cp build/article/article.pdf build/article/.article-sources exports; }

# Proves the article's theorem again, and records the digests that it prints. It takes minutes.
proofs: .venv/installed
	mkdir -p build
	for n in $(OURS); do \
		$(BIN)/hepta prove $$n-states -o build/proofs/$$n --json > build/$$n.json || exit 1; \
		mv build/$$n.json docs/article/$$n.proof.json; \
	done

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

pentagrid-railway: .venv/installed-dev
	benchmarks/searches/find_again.sh pentagrid_railway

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
