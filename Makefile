# make demo    recover two polynomials, from Python and from C, and solve a linear system with parameters
# make test    the tests of every language; or test-go, test-c, test-python, test-julia
# make test-arm64
#              the C tests and a few Go tests for arm64 Linux, under qemu-user; ARM64_TESTS=./... runs all of Go's
# make race    the concurrent code under Go's race detector and cgocheck2
# make lint    the linters
# make bench   the tables of docs/performance.md, beside the FLINT library whose path is in LACUNARY_FLINT;
#              TABLES="small headline:fateman20" picks tables and rows, as bench/run.py explains
# make soak    100,000 seeded cases against independent answers; CASES=4000 runs fewer
# make fuzz    each fuzz target, for FUZZTIME
#
# Each sets up what it lacks. Go, a C compiler and Python must be there.

PYTHON ?= python3
BUILD ?= build
VENV ?= .venv
FUZZTIME ?= 1m
CASES ?= 100000
# Go fuses floating-point operations on arm64, which must not change the order of probes.
ARM64_TESTS ?= -run Release1 ./core

GOLANGCI_VERSION := v2.15.0
TOOLS := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/lacunary
GOLANGCI := $(TOOLS)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
LIBRARY_DIR := $(abspath $(BUILD))
LIBRARY := $(LIBRARY_DIR)/liblacunary.$(if $(filter Darwin,$(shell uname -s)),dylib,so)
BIN := $(abspath $(VENV))/bin
PACKAGE_SOURCES := pyproject.toml CMakeLists.txt go.mod go.sum \
	$(shell find capi cmake core include bindings/python -type f ! -name '*_test.go' ! -name '*.pyc')

# On arm64, Homebrew's GMP is not where the compiler looks.
ifeq ($(shell uname -s),Darwin)
export CPATH ?= $(shell brew --prefix)/include
export LIBRARY_PATH ?= $(shell brew --prefix)/lib
endif

export PYTHON
MAKEFLAGS += --no-print-directory
.NOTPARALLEL:
.PHONY: library demo test test-go test-c test-python test-julia test-arm64 race lint bench soak fuzz clean

library:
	@scripts/setup build
	cmake -B $(BUILD) --log-level=WARNING
	cmake --build $(BUILD)

$(BIN)/python:
	@scripts/setup python
	$(PYTHON) -m venv $(VENV)

# The Python package, installed as a user would, with the extras that the target's name gives.
$(VENV)/with-nothing: EXTRAS :=
$(VENV)/with-checks: EXTRAS := [test,lint]
$(VENV)/with-bench: EXTRAS := [bench]
$(VENV)/with-nothing $(VENV)/with-checks $(VENV)/with-bench: $(PACKAGE_SOURCES) | $(BIN)/python
	@scripts/setup build
	$(BIN)/python -m pip install --quiet --disable-pip-version-check ".$(EXTRAS)"
	@touch $@ $(VENV)/with-nothing

$(GOLANGCI):
	GOBIN=$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

demo: library $(VENV)/with-nothing
	$(CC) -O2 -Iinclude -o $(BUILD)/demo examples/c/demo.c -L$(BUILD) -Wl,-rpath,$(LIBRARY_DIR) -llacunary -lgmp
	$(BIN)/python examples/python/demo.py
	$(BIN)/python examples/python/system.py
	$(BUILD)/demo

# Every term-by-term result is checked, whatever that costs.
test-go test-c test-python test-julia race soak fuzz: export LACUNARY_CHECK := all

test: test-go test-c test-python test-julia

test-go:
	@scripts/setup
	go test -tags fuzz ./...

test-c test-python: test-%: $(VENV)/with-checks
	@scripts/setup build test
	PATH="$(BIN):$$PATH" $(BIN)/python -m pytest tests/$*

test-julia: library
	@scripts/setup test
	LACUNARY_LIBRARY=$(LIBRARY) scripts/with-julia --startup-file=no bindings/julia/test/runtests.jl

test-arm64:
	@scripts/setup build
	scripts/with-arm64 scripts/test-arm64 $(BUILD)/arm64 $(ARM64_TESTS)

# The race detector cannot run in a shared library, so the C tests link an archive.
race: export GOEXPERIMENT := cgocheck2
race: export GORACE := halt_on_error=1
race:
	@scripts/setup
	go test -race -tags fuzz ./capi ./core ./core/internal/probe/checkpoint ./core/internal/probe/job ./core/internal/run
	rm -rf $(BUILD)/race
	go build -race -buildmode=c-archive -o $(BUILD)/race/archive.a ./capi
	for test in arguments boxes jobs outputs; do \
		$(CC) -no-pie -pthread -Iinclude -o $(BUILD)/race/$$test tests/c/$$test.c $(BUILD)/race/archive.a \
			-lgmp -Wl,--wrap=pthread_getattr_np && (cd $(BUILD)/race && ./$$test) || exit 1; \
	done

lint: $(GOLANGCI) $(VENV)/with-checks
	@scripts/setup lint
	$(GOLANGCI) run
	$(CC) -fsyntax-only -Wall -Wextra -Werror -Iinclude capi/admit.c capi/bridge.c capi/float_state.c capi/stack_linux.c capi/fuzz.c bench/*.c
	shellcheck --severity=warning scripts/* .ci/run
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/with-bench
	$(BIN)/python bench/run.py $(TABLES)

soak:
	@scripts/setup
	go run ./tests/soak -count $(CASES) -jobs $$(getconf _NPROCESSORS_ONLN)

fuzz:
	@scripts/setup
	for package in ./capi ./core/internal/probe/checkpoint ./core/internal/formula/text; do \
		for target in $$(go test -tags fuzz -list '^Fuzz' $$package | grep '^Fuzz'); do \
			go test -tags fuzz -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 10x $$package || exit 1; \
		done; \
	done

clean:
	rm -rf $(BUILD) $(VENV) dist
