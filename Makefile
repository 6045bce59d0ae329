# The first of these that runs, and is a Python that the pins cover.
PYTHON ?= $(shell for name in python3.11 python3.12 python3.13 python3 python; do \
	$$name -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' 2>/dev/null \
	&& echo $$name && break; done)
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.installed
# Two test processes already fill two cores, and threaded linear algebra would fight over them.
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadgroup

.PHONY: book test compat check lint lab snapshot pins clean

book: $(READY)  ## Build the site into _build/html
	$(BIN)/reprostat build

test: check book  ## Everything that CI runs
	$(PYTEST) -m site

compat: $(READY)  ## Run the released notebooks, site and course pack against today's library
	$(PYTEST) -m compat tests/compat

check: lint  ## Lint, types and unit tests
	$(BIN)/mypy
	$(PYTEST) -m "not site and not compat"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python tests/lint_notebooks.py

lab: $(READY)  ## Open the chapters as notebooks
	$(BIN)/jupyter lab chapters

snapshot: book  ## Accept the built ledger as the one that the tests expect
	$(BIN)/python tests/site/snapshot.py

pins: $(READY)  ## Pin the dependencies again after a change to pyproject.toml
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		--all-extras --group dev pyproject.toml -o requirements.txt

clean:
	rm -rf _build

# This also mends a folder that is half made, or whose Python has gone. Its packages stay.
$(BIN)/python:
	$(if $(PYTHON),,$(error This needs Python 3.11, 3.12 or 3.13. Name yours with PYTHON=path))
	rm -f $(BIN)/python $(BIN)/python3 $(BIN)/python3.* $(READY)
	$(PYTHON) -m venv --without-pip $(VENV)

$(READY): pyproject.toml requirements.txt $(BIN)/python
	$(BIN)/python -m pip --version >/dev/null 2>&1 || $(BIN)/python -m ensurepip
	$(BIN)/python -m pip install --quiet --constraint requirements.txt uv
	$(BIN)/python -m uv pip install --python $(BIN)/python --quiet --compile-bytecode \
		-r requirements.txt -e .
	touch $@
