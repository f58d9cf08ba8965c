# Every target sets up .venv first. It needs only Python 3.11 or later and make.
PYTHON ?= python3
SWEEP ?= configs/scan.yaml
MARKS ?= not slow
BIN := .venv/bin
SOLVE := $(BIN)/corner-solve
FIGURES := docs/figures

.PHONY: run test test-all types cases bench study paper example fold figures clean

# One stamp for each extra, so that `make run` installs neither the test tools nor the peer.
.PRECIOUS: .venv/%.stamp
.venv/%.stamp: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --editable ".$(if $(filter base,$*),,[$*])"
	touch $@

run: .venv/base.stamp
	path="$$($(SOLVE) run $(SWEEP))" && echo "$$path" && $(SOLVE) plot "$$path"

test: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(MAKE) --no-print-directory -j2 types cases

test-all:
	$(MAKE) --no-print-directory test MARKS=

types: .venv/dev.stamp
	$(BIN)/mypy

cases: .venv/dev.stamp
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal -q -m "$(MARKS)"

bench: .venv/bench.stamp
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.dipole_speed
	$(BIN)/python -m benchmarks.finite3d_speed
	$(BIN)/python -m benchmarks.element_speed
	$(BIN)/python -m benchmarks.polarization_speed
	$(BIN)/python -m benchmarks.long_speed
	$(BIN)/python -m benchmarks.design
	$(BIN)/python -m benchmarks.estimates

study: .venv/base.stamp
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.dipole_accuracy
	$(BIN)/python -m benchmarks.long_accuracy
	$(BIN)/python -m benchmarks.finite3d_accuracy
	$(BIN)/python -m benchmarks.element_accuracy
	$(BIN)/python -m benchmarks.polarization_accuracy
	$(BIN)/python -m benchmarks.band_accuracy
	$(BIN)/python -m benchmarks.beam_figures

# Each of the paper's sweeps is run as written, with Q = 11, and again to a tolerance.
P := runs/paper
paper: .venv/base.stamp
	set -e; for sweep in configs/paper/*.yaml; do \
	    name=$$(basename $$sweep .yaml); \
	    $(SOLVE) run $$sweep -o $(P)/$$name.h5 --force --quiet; \
	    $(SOLVE) run $$sweep -o $(P)/$$name-converged.h5 --force --quiet \
	        --set Q=null --set tolerance=1e-9; \
	done
	$(SOLVE) plot $(P)/fig3-screen.h5 $(P)/fig3-reflector.h5 $(P)/fig3-flat.h5 --kind scan \
	    -o $(FIGURES)/paper-3.png
	$(SOLVE) plot $(P)/fig4-converged.h5 --kind current -o $(FIGURES)/paper-4.png
	$(SOLVE) plot $(P)/fig5.h5 --kind element -o $(FIGURES)/paper-5.png
	$(SOLVE) plot $(P)/fig6-converged.h5 --kind current -o $(FIGURES)/paper-6.png
	$(BIN)/python -m benchmarks.paper_table $(P) docs/paper.md

E := runs/example
example: .venv/base.stamp
	set -e; for name in corner television panel radar; do \
	    $(SOLVE) design configs/example/$$name-goal.yaml -o $(E)/$$name-design.h5 --force; \
	    $(SOLVE) run configs/example/$$name.yaml -o $(E)/$$name.h5 --force; \
	    $(SOLVE) plot $(E)/$$name.h5 -o $(FIGURES)/example-$$name.png; \
	done
	$(SOLVE) export $(E)/corner.h5 -o $(E)/corner.nec --at frequency=1296MHz --force
	$(SOLVE) export $(E)/panel.h5 -o '$(E)/panel-{elevation0}-{input}.msi' --at frequency=1795MHz --force
	$(SOLVE) export $(E)/radar.h5 -o $(E)/radar.s96p --force

fold: .venv/base.stamp
	$(BIN)/python -m benchmarks.fold docs/design.md

figures: paper example
	$(SOLVE) run configs/biquad.yaml -o runs/biquad.h5 --force --quiet
	$(SOLVE) plot runs/biquad.h5 -o $(FIGURES)/biquad.png
	$(BIN)/python -m benchmarks.convergence $(FIGURES)

clean:
	rm -rf .venv .hypothesis .mypy_cache .pytest_cache .ruff_cache
