.PHONY: gazebo gazebo-search

# Both trials use the `gz` on the path. SPEED is Gazebo's real time factor.
SPEED ?= 0.25

gazebo: .venv/developing compile
	"$(BIN)/python" benchmarks/gazebo/trials.py goal --speed $(SPEED)
	"$(BIN)/python" benchmarks/gazebo/trials.py law --speed $(SPEED)

gazebo-search: .venv/developing compile
	PYTHONPATH="test:$$PYTHONPATH" "$(BIN)/python" benchmarks/gazebo/search.py
