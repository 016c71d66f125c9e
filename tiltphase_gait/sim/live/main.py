"""The entry point of the `twin` executable, which must load without the extra `sim`."""

import sys

from tiltphase_gait._extras import missing


def twin() -> int:
    """Serve the twin, or say what to install for that. Returns the exit code."""
    try:
        from tiltphase_gait.sim.live import server
    except ModuleNotFoundError as error:
        print(f"twin: {missing(error.name)}", file=sys.stderr)
        return 1
    return server.main()
