import contextlib
import os

import pytest
from hypothesis import settings
from seeds import SEED

from tiltphase_gait.cli.main import main
from tiltphase_gait.nodes.middleware import isolate_ros
from tiltphase_gait.robot.loading import load_robot

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=bool(SEED))
def shifted_twin_seeds():
    """With TILTPHASE_TEST_SEED set, every twin of this process draws other sensor errors."""
    from tiltphase_gait.sim.twin import Twin

    def shifted(twin, angles, pitch, seed, orientation=None):
        reset(twin, angles, pitch, seed + SEED, orientation)

    reset = Twin.reset
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Twin, "reset", shifted)
        yield


@pytest.fixture(scope="session")
def op3():
    return load_robot("op3")


@pytest.fixture(scope="session")
def igus():
    return load_robot("igus_op")


@pytest.fixture(scope="session", params=["op3", "igus_op"])
def robot(request):
    return load_robot(request.param)


@pytest.fixture
def tiltphase(capfd):
    """Run the command, and return its exit code, output and error output."""

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as ending:
            code = ending.code
        out, err = capfd.readouterr()
        assert "internal error" not in err
        return code, out, err

    return run


@pytest.fixture
def plugged(tmp_path):
    """Return a function that puts a virtual robot on a pseudo-terminal."""
    from tiltphase_gait.sim.live.virtual_robot import VirtualRobot

    with contextlib.ExitStack() as stack:
        yield lambda robot: stack.enter_context(VirtualRobot(robot, tmp_path))


@pytest.fixture(scope="session", autouse=True)
def private_ros(tmp_path_factory):
    """No test may reach a real robot, or write into the user's ~/.ros."""
    isolate_ros()
    os.environ["ROS_HOME"] = str(tmp_path_factory.mktemp("ros"))
