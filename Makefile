PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(shell find discrete variational -name '*.pyx' -o -name '*.px[di]')
# Python compiles the few modules that are used, which is far quicker than pip compiling them all.
INSTALL := RISKPATH_SKIP_KERNELS=1 $(BIN)/pip install -q --disable-pip-version-check --no-compile

# cython-lint looks for its tools on PATH. The problems are too small to gain from BLAS threads.
export PATH := $(CURDIR)/$(BIN):$(PATH)
export OMP_NUM_THREADS := 1
# Nothing is compiled on installing, so Python must be free to keep what it compiles.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run explore test long-tests mutants lint lint-page lowest examples notebooks browser bench campaign clean

run: .venv/kernels
	$(BIN)/riskpath validate

explore: .venv/kernels
	$(BIN)/riskpath explore

test: .venv/with-test .venv/kernels
	$(BIN)/pytest -q -n auto --dist worksteal

long-tests: .venv/with-test .venv/kernels
	$(BIN)/pytest -q -n auto --dist worksteal -m long

mutants: .venv/with-test .venv/kernels
	$(BIN)/python -m tests.mutants

lint: .venv/with-dev .venv/kernels
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(KERNELS)
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-page: .venv/biome
	.venv/biome/bin/biome ci

# The examples and the quick tests, at the lowest versions declared.
lowest: .venv/lowest .venv/kernels
	for file in examples/*.toml; do .venv/lowest/bin/riskpath solve $$file > /dev/null || exit; done
	.venv/lowest/bin/riskpath validate examples/obstacles.toml --figure .venv/lowest/figure.png > /dev/null
	PATH=$(CURDIR)/.venv/lowest/bin:$$PATH pytest -q -n auto --dist worksteal --disable-warnings

examples: .venv/with-dev .venv/kernels
	$(BIN)/python examples/planners.py

notebooks: .venv/with-dev .venv/kernels
	$(BIN)/pytest -q -n auto -m notebook

browser: .venv/with-dev .venv/kernels
	$(BIN)/pytest -q -m browser

bench: .venv/with-bench .venv/kernels
	$(BIN)/python -m compileall -q discrete variational validation  # as pip does on installing
	$(BIN)/python -m benchmarks

campaign: .venv/with-bench .venv/kernels
	$(BIN)/python -m benchmarks.campaign
	$(BIN)/python -m benchmarks.densities
	$(BIN)/python -m benchmarks.regions
	$(BIN)/python -m benchmarks.degenerate
	$(BIN)/python -m benchmarks.mixed
	$(BIN)/python -m benchmarks.maps
	$(BIN)/python -m benchmarks.even
	$(BIN)/python -m benchmarks.crowds
	$(BIN)/python -m benchmarks.fences
	$(BIN)/python -m benchmarks.ablation

clean:
	rm -rf .venv build dist *.egg-info
	find discrete variational -name '*.so' -delete

.venv/tools: pyproject.toml
	@echo "Creating the environment in .venv"
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(INSTALL) "setuptools>=77" "Cython>=3.1"
	@touch $@

.venv/installed: .venv/tools
	@echo "Installing NumPy, SciPy, SymPy and Matplotlib"
	@$(INSTALL) --no-build-isolation -e .
	@touch $@

# An editable install does not notice a changed kernel, so make does.
.venv/kernels: .venv/installed setup.py $(KERNELS)
	@echo "Compiling the Cython kernels; the first time takes about half a minute"
	@$(BIN)/python setup.py -q build_ext --inplace
	@touch $@

# Biome lints the explorer's JavaScript and CSS. It is not on PyPI.
.venv/biome:
	micromamba create -y -q -p $(CURDIR)/$@ -c conda-forge biome=2.4

.venv/lowest: pyproject.toml
	$(PYTHON) -m venv --clear $@
	$@/bin/python .ci/lowest.py > $@/versions.txt
	RISKPATH_SKIP_KERNELS=1 $@/bin/pip install -q --disable-pip-version-check --no-compile \
		-c $@/versions.txt -e ".[test]"
	@touch $@

.venv/with-%: .venv/installed
	@echo "Installing the tools of the extra '$*'"
	@$(INSTALL) --no-build-isolation -e ".[$*]"
	@touch $@
