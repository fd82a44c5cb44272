PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(wildcard discrete/*.pyx discrete/*.pxd) setup.py

# cython-lint looks for its tools on PATH. The problems are too small to gain from BLAS threads.
export PATH := $(CURDIR)/$(BIN):$(PATH)
export OMP_NUM_THREADS := 1

.PHONY: run test lint notebooks bench campaign clean

run: .venv/kernels
	$(BIN)/riskpath-validate

test: .venv/with-test .venv/kernels
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/with-dev .venv/kernels
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(filter discrete/%,$(KERNELS))
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: .venv/with-dev .venv/kernels
	$(BIN)/pytest -q -n auto -m notebook

bench: .venv/with-bench .venv/kernels
	$(BIN)/python -m compileall -q discrete variational validation  # as pip does on installing
	$(BIN)/python -m benchmarks

campaign: .venv/kernels
	$(BIN)/python -m benchmarks.campaign

clean:
	rm -rf .venv build dist *.egg-info discrete/*.so

.venv/tools: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q "setuptools>=77" "Cython>=3.1"
	touch $@

# An editable install does not notice a changed kernel, so make does.
.venv/kernels: .venv/installed $(KERNELS)
	$(BIN)/python setup.py -q build_ext --inplace
	touch $@

.venv/installed: .venv/tools
	$(BIN)/pip install -q --no-build-isolation -e .
	touch $@

.venv/with-%: .venv/installed
	$(BIN)/pip install -q --no-build-isolation -e ".[$*]"
	touch $@
