"""Writes a shipped parameter file: its start values, with the tuner's result on top."""

import sys
from pathlib import Path

from tiltphase_gait.files import parameter_files

name, tuned = sys.argv[1], Path(sys.argv[2])
values = parameter_files.read_all([Path(f"benchmarks/start/{name}.yaml"), tuned])
origin = [line[2:] for line in tuned.read_text().splitlines() if line.startswith("# ")]
advice = f"`make shipped-{name}` writes this file. Put your own values in another, for `params:=`."
text = parameter_files.dump(dict(sorted(values.items())), "\n".join([*origin, advice]))
Path(f"config/{name}.yaml").write_text(text)
