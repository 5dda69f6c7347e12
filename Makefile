PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
# pip does this for every install but an editable one.
BYTECODE := $(BIN)/python -m compileall -q src

.PHONY: paper study install test pytest lint test-browser test-install test-slurm test-lowest lab notebooks bench widths gains validity soak predictions

paper: .venv/.installed
	$(BIN)/python run.py task=paper out=results
	$(BIN)/python run.py task=known out=results
	$(BIN)/python run.py task=benchmark 'plugins=[examples/curious.py]' solver=curious out=results/leaderboard/small
	$(BIN)/python run.py task=benchmark suite=large out=results/leaderboard/large
	$(BIN)/python tools/fill_docs.py

study: .venv/.installed
	$(BIN)/python run.py -m experiment=study_map out=results/study_map
	$(BIN)/python run.py -m experiment=study_laws out=results/study_laws
	$(BIN)/python run.py -m experiment=study out=results/study
	$(BIN)/python tools/fill_docs.py

install: .venv/.installed

test: lint pytest

# Three processes suit two cores, since many tests wait for a disk or a child.
pytest: .venv/.installed-test
	$(BIN)/pytest --numprocesses 3 --dist worksteal $(if $(MARKERS),-m '$(MARKERS)')

lint: .venv/.installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

test-browser test-install: test-%: .venv/.installed-test
	$(BIN)/pytest -m $* --numprocesses 2 -rs

test-slurm: .venv/.installed-test .venv/.installed-slurm
	$(BIN)/pytest -m slurm

test-lowest: | $(BIN)/python
	$(BIN)/python -m venv --clear .venv/lowest
	$(BIN)/python tools/lowest_versions.py > .venv/lowest/constraints.txt
	.venv/lowest/bin/pip install --quiet --constraint .venv/lowest/constraints.txt --editable '.[test,slurm]'
	.venv/lowest/bin/pytest --numprocesses 2 --dist worksteal

lab: .venv/.installed-lab
	$(BIN)/jupyter lab notebooks

notebooks: .venv/.installed-test
	$(BIN)/jupyter execute --inplace notebooks/*.ipynb

# A missed target fails this at the end, and does not keep the other benchmarks from running.
bench: .venv/.installed-bench
	@missed=0; \
	$(BIN)/python benchmarks/start_up.py || missed=1; \
	$(BIN)/python benchmarks/speed.py $(if $(SAMPLES),--samples "$(SAMPLES)") || missed=1; \
	for name in predictions accuracy plans signals reading rules noisy_tests fast_paths; do \
	  $(BIN)/python benchmarks/$$name.py || missed=1; \
	done; \
	exit $$missed

widths gains validity soak predictions: .venv/.installed
	$(BIN)/python benchmarks/$@.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 14) or sys.exit("probegap needs Python 3.11 to 3.13: try make PYTHON=python3.13")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing probegap into .venv"
	@$(INSTALL) .
	@$(BYTECODE)
	@touch $@

.venv/.installed-%: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing probegap[$*] into .venv"
	@$(INSTALL) '.[$*]'
	@$(BYTECODE)
	@touch .venv/.installed $@
