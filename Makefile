PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export VIRTUAL_ENV := $(abspath $(VENV))
export PYO3_PYTHON := $(BIN)/python

.PHONY: demo test test-slow test-checked test-reuse lint bench build tools

demo: build
	$(BIN)/python examples/tour.py

test: build tools lint
	cargo test --locked
	$(BIN)/pytest

test-slow: build tools
	$(BIN)/pytest -m slow

# The laws again, with every invariant and overflow checked. `make build` restores the fast build.
test-checked: tools
	$(BIN)/maturin develop --profile checked --locked
	$(BIN)/pytest tests/families tests/rows tests/scores

test-reuse: build
	$(BIN)/python -m pip install --quiet pytest
	$(BIN)/pytest tests/families/test_reuse.py

lint: build tools
	cargo fmt --check
	cargo clippy --locked --all-targets --features python -- -D warnings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest coollex._core

bench: build tools
	$(BIN)/python benchmarks/run.py $(ARGS)

build: $(VENV)/.created
	$(BIN)/maturin develop --release --locked

tools: $(VENV)/.tools

$(VENV)/.created:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet "pip>=25.1" "maturin>=1.9,<2"
	touch $@

$(VENV)/.tools: pyproject.toml $(VENV)/.created
	$(BIN)/python -m pip install --quiet --group dev
	touch $@
