.PHONY: gazebo gazebo-search

# Both trials use the `gz` on the path. GAZEBO_SPEED is Gazebo's real time factor.
GAZEBO_SPEED ?= 0.25

gazebo: .venv/developing compile
	"$(BIN)/python" benchmarks/gazebo/trials.py goal --speed $(GAZEBO_SPEED)
	"$(BIN)/python" benchmarks/gazebo/trials.py law --speed $(GAZEBO_SPEED)

gazebo-search: .venv/developing compile
	PYTHONPATH="test:$$PYTHONPATH" "$(BIN)/python" benchmarks/gazebo/search.py
