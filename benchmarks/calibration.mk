.PHONY: calibration

# About 7 minutes on two cores.
calibration: .venv/developing compile
	"$(BIN)/python" benchmarks/calibration.py --robot $(ROBOT) $(OPTIONS)
