PYTHON ?= python3
VENV ?= .venv

# Paths may have spaces, so they are quoted in commands and escaped in targets.
space := $(subst ,, )
ESCAPED_VENV := $(subst $(space),\ ,$(VENV))
export VIRTUAL_ENV := $(if $(filter /%,$(firstword $(VENV))),,$(CURDIR)/)$(VENV)
export PYO3_PYTHON := $(VIRTUAL_ENV)/bin/python
BIN := "$(VIRTUAL_ENV)/bin"
# maturin refuses to run where both this and VIRTUAL_ENV are set.
unexport CONDA_PREFIX
# The tools are compiled as they are first used, and tests start many interpreters.
unexport PYTHONDONTWRITEBYTECODE

DEVELOP := $(BIN)/maturin develop --locked --group run
TOO_OLD := coollex needs Python 3.11 or later, not %d.%d; name another, as in: make PYTHON=python3.12

.PHONY: demo test test-release test-reuse lint lint-rust lint-python lint-stubs test-rust bench
.PHONY: build checked tools docs

demo: build
	$(BIN)/python examples/tour.py

# Compiling the Rust tests overlaps with installing the tools. `make build` restores the fast build.
test:
	$(MAKE) -j 2 test-rust lint-stubs lint-python
	$(BIN)/pytest -n auto --dist worksteal -m "not slow and not alone"
	$(BIN)/pytest -m "not slow and alone"

test-rust: lint-rust
	cargo test --locked --lib

# All that `make test` leaves out. The slow tests need gigabytes, so they run one at a time.
test-release: build tools
	cargo test --locked --lib --profile checked -- --ignored
	$(BIN)/pytest -m "slow or not slow"
	.ci/arm all
	.ci/newest-python

test-reuse: build
	$(BIN)/python -m pip install --quiet pytest
	$(BIN)/pytest tests/families/test_reuse.py

lint: lint-rust lint-python lint-stubs

lint-rust: $(ESCAPED_VENV)/.created
	cargo fmt --check
	cargo clippy --locked --all-targets --features python -- -D warnings

lint-python: tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PYTHONPATH=python $(BIN)/lint-imports --no-cache
	$(BIN)/mypy

lint-stubs: checked
	$(BIN)/python -m mypy.stubtest coollex._core

# The reference is read from the package, so that is built first.
docs: build
	$(BIN)/python -m pip install --quiet --group docs
	$(BIN)/mkdocs build
	@echo "The manual is at target/site/index.html"

bench: build tools
	$(BIN)/python benchmarks/run.py $(ARGS)

build: $(ESCAPED_VENV)/.created
	$(DEVELOP) --release

checked: tools
	$(DEVELOP) --profile checked

tools: $(ESCAPED_VENV)/.tools

$(ESCAPED_VENV)/.created:
	@"$(PYTHON)" -c 'import sys; v = sys.version_info[:2]; sys.exit("$(TOO_OLD)" % v if v < (3, 11) else 0)'
	"$(PYTHON)" -m venv "$(VENV)"
	$(BIN)/python -m pip install --quiet "pip>=25.1" "maturin>=1.16,<2"
	touch "$@"

$(ESCAPED_VENV)/.tools: pyproject.toml $(ESCAPED_VENV)/.created
	$(BIN)/python -m pip install --quiet --no-compile --group dev
	touch "$@"
