PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed
# statsforecast needs pandas 2, so the peers get an environment of their own.
PEERS := .venv-benchmark/bin/python
PEERS_READY := .venv-benchmark/installed
# With -P, a random.py in this folder cannot pass for the library's.
RUN := $(BIN)/python -P -m
# conftest.py makes a group of each file.
PYTEST := $(RUN) pytest --nbval-lax --nbval-current-env -n logical --maxprocesses 4 --dist loadgroup

.PHONY: book pdf slides instructor lab test test-all lint data record benchmark freeze clean

book: $(READY)
	$(RUN) blx book . $(ARGS)

pdf slides instructor: $(READY)
	$(RUN) blx book . --$@ $(ARGS)

lab: $(READY)
	$(RUN) jupyterlab --config=book/_tools/lab_config.py $(ARGS)

test: $(READY)
	$(PYTEST) -m "not slow" $(ARGS)

test-all: $(READY)
	$(PYTEST) $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

data: $(READY)
	$(RUN) blx data

record: $(READY) $(PEERS_READY)
	$(BIN)/python book/_tools/records/make_record.py
	$(PEERS) -m book._tools.records.record_signals
	PYTHONPATH=. $(BIN)/python book/_tools/records/record_limits.py

benchmark: $(READY) $(PEERS_READY)
	for name in trials ablation accuracy signals contests board gaps speed reading; do \
	  $(PEERS) -m tests.benchmarks.$$name || exit; \
	done
	$(BIN)/python -m tests.benchmarks.pages

freeze: $(READY)
	$(BIN)/python tests/releases/freeze.py $(COMMIT)

clean:
	rm -rf _build dist

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed; try: make PYTHON=python3.12")'
	$(PYTHON) -P -m venv .venv
	$(RUN) pip install --quiet --no-compile -r requirements.txt
	touch $@

$(PEERS_READY): pyproject.toml
	$(PYTHON) -P -m venv .venv-benchmark
	$(PEERS) -P -m pip install --quiet -e ".[benchmark]"
	touch $@
