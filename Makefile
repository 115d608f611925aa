PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# The product alone, and with the tools for developing it.
PRODUCT := .venv/product-installed
INSTALLED := .venv/installed
MUTATION := .venv/mutation-installed
PIP_INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable

.PHONY: run test bench doubts faults fuzz mutate lint docs pictures

run: $(PRODUCT)
	@$(BIN)/tonnetrace serve --demo --port $(PORT)

test: $(INSTALLED)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup $(TESTS)

bench: $(INSTALLED)
	$(BIN)/python -m tests.benchmarks $(BENCH)

doubts: $(INSTALLED)
	$(BIN)/python -m tests.methodologies.data_review.trial $(DOUBTS)

faults: $(INSTALLED)
	$(BIN)/pytest --verbose $(addprefix tests/faults/,scenarios.py neighbours.py storage.py floods.py) $(FAULTS)

fuzz: $(INSTALLED)
	$(BIN)/python -m tests.fuzz $(FUZZ)

mutate: $(MUTATION)
	$(BIN)/python -m tests.mutation $(MUTATE)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/django-admin makemigrations --check --dry-run --settings tests.settings --pythonpath .

docs: $(INSTALLED)
	$(BIN)/tonnetrace schema > docs/project-file.schema.json
	$(BIN)/python -m methodologies.manual docs/methodologies

pictures: $(INSTALLED)
	$(BIN)/python -m tests.pictures

$(PRODUCT): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv, which takes a minute the first time."
	@$(PIP_INSTALL) .
	@touch $@

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing into .venv with the development tools, which takes a minute or two the first time."
	@$(PIP_INSTALL) '.[dev]'
	@touch $@ $(PRODUCT)

$(MUTATION): $(INSTALLED)
	@$(PIP_INSTALL) '.[mutation]'
	@touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON.")'
	@$(PYTHON) -m venv .venv
