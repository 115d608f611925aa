PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: run test bench doubts faults fuzz lint docs

run: $(INSTALLED)
	@$(BIN)/tonnetrace serve --demo --port $(PORT)

test: $(INSTALLED)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup $(TESTS)

bench: $(INSTALLED)
	$(BIN)/python -m tests.benchmarks $(BENCH)

doubts: $(INSTALLED)
	$(BIN)/python -m tests.methodologies.data_review.trial $(DOUBTS)

faults: $(INSTALLED)
	$(BIN)/pytest --verbose tests/faults/scenarios.py $(FAULTS)

fuzz: $(INSTALLED)
	$(BIN)/python -m tests.fuzz $(FUZZ)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/django-admin makemigrations --check --dry-run --settings tests.settings --pythonpath .

docs: $(INSTALLED)
	$(BIN)/tonnetrace schema > docs/project-file.schema.json
	$(BIN)/python -m methodologies.manual docs/methodologies

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON.")'
	@echo "Installing into .venv, which takes a minute or two the first time."
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	@touch $@
