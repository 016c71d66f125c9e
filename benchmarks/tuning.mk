# `tuned-*` searches from a robot's start values with these goals, and `shipped-*` rewrites its file.
# One worker draws the same trials each time. An interrupted run resumes; `make clean` forgets it.
.PHONY: tuned-op3 tuned-igus_op shipped-op3 shipped-igus_op brace-igus_op pictures

tuned-op3: GOALS := --trials 17 --check-seeds 12 --push 2.35 --paper-push 1.3 \
	--load 0.28 --step-rate 4.2 \
	--forward 0.484 --backward 0.378 --sideways 0.313 --turn 2.3 --obstacle 0.021
tuned-igus_op: GOALS := --trials 17 --check-seeds 4 --push 3.4 --paper-push 2.4 \
	--load 0.28 --step-rate 3.6 \
	--forward 0.67 --backward 0.35 --sideways 0.184 --turn 0.75 --obstacle 0.021

tuned-op3 tuned-igus_op: tuned-%: .venv/installed
	mkdir -p build/tuning/$*
	cp urdf/$*.urdf benchmarks/start/$*.yaml build/tuning/$*
	"$(BIN)/python" -m tiltphase_gait tune --robot build/tuning/$* --workers 1 $(GOALS) \
		--out build/tuning/$*.yaml

shipped-igus_op: tuned-igus_op
	"$(BIN)/python" benchmarks/shipped.py igus_op build/tuning/igus_op.yaml

# The score sees too little of odometry's creep in place, and `tuned-op3` finds a set that drifts.
shipped-op3: .venv/installed
	"$(BIN)/python" benchmarks/shipped.py op3 benchmarks/start/op3.yaml

# The search begins at the default poses, which are the OP3's. `shipped-igus_op` takes the result.
brace-igus_op: .venv/installed
	mkdir -p build/brace
	cp urdf/igus_op.urdf build/brace
	grep -v ' brace\.' config/igus_op.yaml > build/brace/igus_op.yaml
	"$(BIN)/tiltphase" motion find-brace --robot build/brace --out benchmarks/start/igus_op.yaml
	rm -f benchmarks/start/*.bak

pictures: .venv/installed
	PYTHONPATH="test:$$PYTHONPATH" "$(BIN)/python" benchmarks/film.py
	"$(BIN)/python" -m tiltphase_gait bench actions --plot docs/images/actions.png
