# Every target sets up what it needs in .venv. A sourced ROS 2 is used in place of the ROS wheels.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
ROBOT ?= op3
EXTRAS := $(if $(ROS_DISTRO),bags$(shell echo ,)tune,all)
CORE_TESTS := $(wildcard $(addprefix test/,maths kinematics messages attitude control gait estimation motion supervisor sim)) \
	test/release/test_recorded_inputs.py
SEED ?= 1
COUNT ?= 100
MUTANTS := PYTHONPATH="tools:$$PYTHONPATH" "$(BIN)/python" -m mutants
PIP := "$(BIN)/python" -m pip install --quiet --disable-pip-version-check -c constraints.txt
BUILD := "$(BIN)/python" setup.py --quiet build_ext --inplace
# The checkout comes before any installed copy, such as a sourced workspace's.
export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))

.PHONY: demo test test-interpreted mutants uncovered lint colcon compile docs soak carry-over figures long-bag football twin-fit clean

demo: compile
	"$(BIN)/tiltphase" demo --robot $(ROBOT)

# The live tests run in real time, so they get the machine to themselves.
test: .venv/developing compile
	"$(BIN)/python" -m pytest -n auto -m "not live"
	"$(BIN)/python" -m pytest -m live

test-interpreted: .venv/developing
	TILTPHASE_INTERPRETED=1 "$(BIN)/python" -m pytest -n auto -m "not slow and not live" $(CORE_TESTS)
	TILTPHASE_INTERPRETED=1 "$(BIN)/python" -m pytest -m both_forms

# FILES narrows both to some folders, files or lines, as in FILES="gait supervisor/output.py:40".
# OPTIONS=--help shows what else can be set.
mutants: .venv/mutating
	"$(BIN)/python" -m pytest -q test/test_mutants.py
	$(MUTANTS) --seed $(SEED) --count $(COUNT) $(OPTIONS) $(FILES)

uncovered: .venv/mutating
	$(MUTANTS) --uncovered $(OPTIONS) $(FILES)

lint: .venv/developing
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"

colcon:
	bash .ci/colcon $(CORE_TESTS)

# Does nothing unless the core has changed since it was compiled.
compile: .venv/installed
	@"$(BIN)/python" -c "import tiltphase_gait as t; exit(bool(t._INTERPRETED_BECAUSE))" || \
	{ echo "Compiling the core."; $(BUILD); }

docs: .venv/installed
	"$(BIN)/python" -m tiltphase_gait.cli.reference > docs/parameters.md

-include $(wildcard benchmarks/*.mk)

soak carry-over figures long-bag football twin-fit: .venv/developing compile
	PYTHONPATH="test:$$PYTHONPATH" "$(BIN)/python" benchmarks/$(subst -,_,$@).py

clean:
	rm -rf .venv build dist *.egg-info tiltphase_gait/_compiled.json
	find tiltphase_gait -name '*.so' -delete

# The core compiles while its dependencies install.
.venv/installed: setup.py constraints.txt tiltphase_gait/_extras.py
	$(PYTHON) -m venv $(if $(ROS_DISTRO),--system-site-packages) .venv
	@echo "Installing into .venv and compiling the core, which takes a few minutes."
	$(PIP) setuptools wheel mypy
	$(BUILD) & \
	TILTPHASE_INTERPRETED=1 $(PIP) --no-build-isolation --editable '.[$(EXTRAS)]'; \
	installed=$$?; wait; exit $$installed
	touch $@

.venv/developing: .venv/installed Makefile
	$(PIP) pytest pytest-xdist hypothesis ruff import-linter ftservo-python-sdk
	touch $@

.venv/mutating: .venv/developing
	$(PIP) cosmic-ray coverage
	touch $@
