"""The files for other programs, which cannot be run here, against our side of the interface."""

from pathlib import Path

import numpy as np
import yaml

from tiltphase_gait.evaluation.fitting import speed_limits

CONFIG = Path(__file__).parents[1] / "config"


def test_rviz_has_a_tool_that_sends_goals():
    tools = yaml.safe_load((CONFIG / "walk.rviz").read_text())["Visualization Manager"]["Tools"]
    (tool,) = (each for each in tools if each["Class"] == "rviz_default_plugins/SetGoal")
    assert tool["Topic"]["Value"] == "gait/goal_pose"


def test_nav2_asks_only_for_what_the_op3_does(op3):
    nodes = yaml.safe_load((CONFIG / "nav2.yaml").read_text())
    smoother, server = (
        nodes[name]["ros__parameters"] for name in ("velocity_smoother", "controller_server")
    )
    (forward, backward, sideways, turn), command = speed_limits(op3), op3.settings.command
    assert all(np.less(smoother["max_velocity"], (forward, sideways, turn)))
    assert all(np.greater(smoother["min_velocity"], (-backward, -sideways, -turn)))
    follow, period = server["FollowPath"], 1 / server["controller_frequency"]
    assert follow["min_approach_linear_velocity"] > 2 * command.dead_zone * forward
    assert period < 0.5 * command.timeout
    assert follow["max_angular_accel"] * period >= follow["rotate_to_heading_angular_vel"]
