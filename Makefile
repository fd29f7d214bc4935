PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MARKS ?= not coq and not slow
# The tests and benchmarks start many processes, and each would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: verify recheck test thorough mutants lowest lint generate tables docs bench

verify: $(VENV)/.has-base
	$(BIN)/fillrate verify

# Needs Coq, and says how to install it.
recheck: $(VENV)/.has-base
	$(BIN)/fillrate verify --coq

test: $(VENV)/.has-test
	$(BIN)/pytest -q -n auto --dist loadgroup -m "$(MARKS)"

# The slow tests too, with fresh random examples, and many more of them.
thorough: $(VENV)/.has-test
	$(BIN)/pytest -q -n auto --dist loadgroup --hypothesis-profile=thorough

# Break the product in many ways, one at a time; the named tests must fail each time.
mutants: $(VENV)/.has-test
	$(BIN)/python tests/mutants/run.py

# The tests, on the lowest version of each dependency that pyproject.toml allows.
lowest:
	mkdir -p build
	$(PYTHON) scripts/lowest_versions.py > build/lowest.txt
	PIP_CONSTRAINT="$(CURDIR)/build/lowest.txt" $(MAKE) test VENV=build/lowest MARKS="not coq"

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict -p fillrate
	PYTHONPATH=scripts $(BIN)/lint-imports --no-cache

generate: $(VENV)/.has-base
	$(BIN)/python scripts/fit_coefficients.py
	$(BIN)/python scripts/generate_kernels.py
	$(BIN)/python scripts/generate_coq.py

tables: $(VENV)/.has-base
	$(BIN)/python scripts/refresh_docs.py

# A broken link is a warning, and any warning fails the build.
docs: $(VENV)/.has-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env -c docs -d build/doctrees . build/site
	@echo "Open build/site/index.html"

bench: $(VENV)/.has-bench
	$(BIN)/python benchmarks/run_all.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
