.PHONY: contact

contact: .venv/developing compile
	"$(BIN)/python" benchmarks/contact.py wall slope
	"$(BIN)/python" benchmarks/contact.py alarms --worn --minutes 60
	"$(BIN)/python" benchmarks/contact.py alarms --robot igus_op
