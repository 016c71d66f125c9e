"""Starts ROS so that its middleware, Fast DDS, does not stall a control loop."""

import contextlib
import glob
import importlib.metadata
import os
from collections.abc import Iterator
from typing import Any

_OLD_PROFILE, _NEW_PROFILE = "FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"
_LOCALHOST_PROFILE = "fastdds_localhost.xml"
_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
_OTHER_DISCOVERY = ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER")
# The major versions of rclpy.
_RCLPY = {"humble": 3, "iron": 4, "jazzy": 7, "kilted": 9, "newer": 10}


def _rclpy_version() -> int:
    """Return rclpy's major version without importing it. An unknown distribution is a new one."""
    if distro := os.environ.get("ROS_DISTRO"):
        return _RCLPY.get(distro, _RCLPY["newer"])
    try:
        return int(importlib.metadata.version("rclpy").partition(".")[0])
    except importlib.metadata.PackageNotFoundError:
        return _RCLPY["jazzy"]


def _profile(name: str) -> tuple[str, str]:
    """Return the variable that names Fast DDS's profile, and the path of one that we ship."""
    # This loads NumPy, which must wait until the caller has limited its threads.
    from tiltphase_gait.robot.loading import share_folder

    variable = _OLD_PROFILE if _rclpy_version() <= _RCLPY["jazzy"] else _NEW_PROFILE
    return variable, str(share_folder() / "config" / name)


def _avoid_shared_memory() -> None:
    """Keep Fast DDS to UDP, unless the user has set it up. Call this before `rclpy.init`.

    Fast DDS checks a newcomer's shared memory port by sleeping for 333 ms, inside `publish`.
    """
    os.environ.setdefault("FASTDDS_BUILTIN_TRANSPORTS", "UDPv4")
    # A discovery range of LOCALHOST brings shared memory back, so we also offer no such port.
    if _OLD_PROFILE not in os.environ and _NEW_PROFILE not in os.environ:
        variable, path = _profile("fastdds.xml")
        os.environ[variable] = path


def _profile_can_keep_to_localhost(middleware: str) -> bool:
    """Tell whether our profile is sure to be obeyed. If it were not, the subnet would get in."""
    ours = _profile("fastdds.xml")
    profiles = {
        (name, os.environ[name]) for name in (_OLD_PROFILE, _NEW_PROFILE) & os.environ.keys()
    }
    return (
        os.environ.get(_RANGE) == "LOCALHOST"
        and middleware.startswith("rmw_fastrtps")
        and _rclpy_version() in (_RCLPY["jazzy"], _RCLPY["kilted"])
        and profiles == {ours}
        and not glob.glob("DEFAULT_FAST*_PROFILES.xml")
        and not any(os.environ.get(name) for name in _OTHER_DISCOVERY)
        and os.path.isfile(_profile(_LOCALHOST_PROFILE)[1])
    )


@contextlib.contextmanager
def without_shared_memory(middleware: str) -> Iterator[None]:
    """Enclose the nodes' `rclpy.init`. It must be the first, since Fast DDS reads its profile once.

    With a discovery range of LOCALHOST, ROS would still send to other programs' shared memory. A
    profile of ours then keeps to localhost in its place. `middleware` is the RMW's identifier.
    """
    _avoid_shared_memory()
    if not _profile_can_keep_to_localhost(middleware):
        yield
        return
    os.environ.update([(_RANGE, "SYSTEM_DEFAULT"), _profile(_LOCALHOST_PROFILE)])
    try:
        yield
    finally:
        os.environ[_RANGE] = "LOCALHOST"


def isolate_ros() -> None:
    """Keep this process and its children from ever reaching a real robot."""
    for name in (*_OTHER_DISCOVERY, "ROS_LOCALHOST_ONLY"):
        os.environ.pop(name, None)
    os.environ[_RANGE] = "LOCALHOST"
    if _rclpy_version() <= _RCLPY["humble"]:
        # Humble knows no discovery range, and its successors warn of this variable.
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    # Ids 215 to 231 are valid on Linux, and far from the low ones that people choose.
    os.environ["ROS_DOMAIN_ID"] = str(215 + os.getpid() % 17)
    _avoid_shared_memory()


def new_context() -> Any:
    """Start ROS for a tool beside the nodes. Ctrl-C leaves the context alive, for a last call."""
    import rclpy
    from rclpy.signals import SignalHandlerOptions

    _avoid_shared_memory()
    context = rclpy.Context()
    rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
    return context
