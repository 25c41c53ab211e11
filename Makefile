PYTHON ?= python3
BIN := .venv/bin
LOWEST := .venv/lowest
IN_PARALLEL := -n 3 --dist loadgroup
SHARED := ../shared
WINDOWS_PYTHON_TOOL := $(SHARED)/tools/windows-python
UNDER_WINE := bash $(WINDOWS_PYTHON_TOOL) -m pytest -q
CHECKS := $(SHARED)/checks
CHECK_PYTHON := PATH="$(CURDIR)/$(BIN):$$PATH" python
ACCEPTANCE := plant_trials stories adviser_trials pull_trials \
    wire_check gauge_check status_check wrench_check file_check bench_files_check field_check

listed_in = $(shell grep '^tests/' $(1))

.PHONY: demo test long endurance lowest-ready lowest lowest-all wine wine-all
.PHONY: acceptance acceptance-all installed lint bench ready

demo test:
	$(PYTHON) tasks.py $@ $(ARGS)

long: ready
	$(BIN)/pytest $(IN_PARALLEL) --long $(ARGS)

endurance: ready
	$(BIN)/pytest $(IN_PARALLEL) --full $(ARGS)

# The lowest versions that pyproject.toml allows.
lowest-ready: ready
	$(PYTHON) -m venv $(LOWEST)
	$(PYTHON) .ci/lowest_versions.py > $(LOWEST)/constraints.txt
	$(LOWEST)/bin/python -m pip install --quiet -c $(LOWEST)/constraints.txt -e '.[test]'

lowest: lowest-ready
	$(LOWEST)/bin/pytest -q $(call listed_in,.ci/lowest-tests.txt) $(ARGS)

lowest-all: lowest-ready
	$(LOWEST)/bin/pytest $(IN_PARALLEL) $(ARGS)

# Windows' own Python under Wine, where that tool is beside the checkout.
# It runs in one process: under load, Wine stalls for longer than a driver waits.
ifneq ($(wildcard $(WINDOWS_PYTHON_TOOL)),)
wine:
	timeout 900 $(UNDER_WINE) $(call listed_in,.ci/wine-tests.txt) $(ARGS)

wine-all:
	timeout 3600 $(UNDER_WINE) $(ARGS)
else
wine wine-all:
	@echo "No $(WINDOWS_PYTHON_TOOL): the tests under Wine are skipped."
endif

# The acceptance checks live beside the checkout, where there are any.
ifneq ($(wildcard $(CHECKS)),)
acceptance: shop-seed-1 $(addprefix check-,$(ACCEPTANCE))

acceptance-all: acceptance shop-seed-2 shop-seed-3
else
acceptance acceptance-all:
	@echo "No $(CHECKS): the acceptance checks are skipped."
endif

check-plant_trials: OPTIONS := --seed 1 --days 30
check-%: ready
	$(CHECK_PYTHON) $(CHECKS)/$*.py $(OPTIONS)

shop-seed-%: ready
	$(CHECK_PYTHON) $(CHECKS)/shop_trials.py --seed $*

installed:
	.ci/installed

lint: ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32  # finds POSIX-only calls
	$(BIN)/lint-imports

bench: ready
	for name in $(or $(ONLY),$(patsubst tests/benchmarks/bench_%.py,%,$(wildcard tests/benchmarks/bench_*.py))); do \
	    $(BIN)/python -m tests.benchmarks.bench_$$name || exit 1; \
	done

ready:
	$(PYTHON) tasks.py prepare
