.PHONY: get-ups kicks kick-figures

FIND_GET_UP = "$(BIN)/tiltphase" motion find-get-up --force --robot $(1) --out config/motions/$(1)
# No further than ROBOTIS's own motions go, since a real bracket may allow no more.
OP3_REACH := l_hip_pitch=-1.93:0.49 l_knee=0:2.46 l_ank_pitch=-0.49:1.79 \
	l_sho_pitch=-1.62:2.14 l_sho_roll=-1.26:1.5 l_el=-2.55:0.09

get-ups: .venv/developing
	$(call FIND_GET_UP,op3) --minutes 1.9 --within 2.3 $(addprefix --limit ,$(OP3_REACH))
	$(call FIND_GET_UP,igus_op) --minutes 1.6
	rm -f config/motions/*/*.bak

kick-figures: .venv/developing
	"$(BIN)/python" benchmarks/kick_figures.py $(ROBOT) $(FOLDER)

# The igus's start values need no tuning.
kicks: .venv/developing
	"$(BIN)/python" benchmarks/kicks.py op3 20
	"$(BIN)/python" benchmarks/kicks.py igus_op 0
	rm -f config/motions/*/*.bak
