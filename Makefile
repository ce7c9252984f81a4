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

DEVELOP := $(BIN)/maturin develop --locked --group run
TOO_OLD := coollex needs Python 3.11 or later, not %d.%d; name another, as in: make PYTHON=python3.12

.PHONY: demo test test-slow test-checked test-reuse test-arm lint bench build tools

demo: build
	$(BIN)/python examples/tour.py

test: build tools lint
	cargo test --locked
	$(BIN)/pytest

test-slow: build tools
	$(BIN)/pytest -m slow

# The laws again, with every invariant and overflow checked. `make build` restores the fast build.
test-checked: tools
	$(DEVELOP) --profile checked
	$(BIN)/pytest tests/families tests/rows tests/scores

test-reuse: build
	$(BIN)/python -m pip install --quiet pytest
	$(BIN)/pytest tests/families/test_reuse.py

# With ARM_IS_OPTIONAL, a lack of tools is said and is no failure.
test-arm:
	.ci/arm $(if $(ARM_IS_OPTIONAL),|| [ $$? = 77 ])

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

build: $(ESCAPED_VENV)/.created
	$(DEVELOP) --release

tools: $(ESCAPED_VENV)/.tools

$(ESCAPED_VENV)/.created:
	@"$(PYTHON)" -c 'import sys; v = sys.version_info[:2]; sys.exit("$(TOO_OLD)" % v if v < (3, 11) else 0)'
	"$(PYTHON)" -m venv "$(VENV)"
	$(BIN)/python -m pip install --quiet "pip>=25.1" "maturin>=1.16,<2"
	touch "$@"

$(ESCAPED_VENV)/.tools: pyproject.toml $(ESCAPED_VENV)/.created
	$(BIN)/python -m pip install --quiet --group dev
	touch "$@"
