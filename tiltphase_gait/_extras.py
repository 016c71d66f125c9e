"""The optional packages, and how to get one that is missing. setup.py reads this file too."""

import importlib.metadata
import shlex
import sys

_MESSAGES = ("diagnostic", "geometry", "nav", "sensor", "trajectory")
EXTRAS = {
    "ros": [
        "ros-jazzy-rclpy[fastrtps]",
        "ros-jazzy-std-srvs",
        *(f"ros-jazzy-{name}-msgs" for name in _MESSAGES),
    ],
    "bags": ["rosbags>=0.11"],
    "sim": ["mujoco>=3.2", "matplotlib", "xacro", "trimesh", "pycollada", "cmaes", "optuna>=4,<6"],
}
# `port` needs the gait search too, so this is only another name.
EXTRAS["tune"] = EXTRAS["sim"]
EXTRAS["all"] = [*EXTRAS["ros"], *EXTRAS["bags"], *EXTRAS["sim"]]

# The extra that brings each module.
MODULES = {
    "rosbags": "bags",
    **dict.fromkeys(("mujoco", "matplotlib", "xacro", "trimesh", "collada", "cmaes"), "sim"),
    "optuna": "sim",
}
_ROS_MODULES = ("rclpy", "rcl_interfaces", "std_srvs", "ament_index_python")
_VENV = "~/.venvs/tiltphase"


def _install(packages: list[str], system: bool) -> str:
    if not system:
        return shlex.join([sys.executable, "-m", "pip", "install", *packages])
    # ROS's own modules were compiled against the system's NumPy.
    kept = f"numpy=={importlib.metadata.version('numpy')}"
    python = f"python{sys.version_info.major}.{sys.version_info.minor}"
    return (
        f"{shlex.quote(sys.executable)} -m venv --system-site-packages {_VENV} && "
        f"{_VENV}/bin/pip install {shlex.join([kept, *packages])} && "
        f"export PYTHONPATH={_VENV}/lib/{python}/site-packages:$PYTHONPATH"
    )


def missing(module: str | None) -> str:
    """Say how to get a module. A system's Python refuses pip, so it gets a folder beside it."""
    module, system = (module or "a package").partition(".")[0], sys.prefix == sys.base_prefix
    if module in MODULES:
        extra = MODULES[module]
        command = _install(EXTRAS[extra], system)
        return f"{module} is missing; it is in the extra '{extra}'. Run: {command}"
    remedy = f"{module} is missing: source your ROS 2 setup and run rosdep, as the README shows"
    if system or not (module in _ROS_MODULES or module.endswith("_msgs")):
        return f"{remedy}, or pip install '.[all]' in a virtual environment"
    return f"{remedy}, or run: {_install(EXTRAS['ros'], system)}"
