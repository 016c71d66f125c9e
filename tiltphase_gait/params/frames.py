"""Parameters of the coordinate frames."""

from tiltphase_gait.params.declaration import Fields


# fmt: off
class FramesGroup:
    """The frames that the nodes publish."""

    def __init__(self, p: Fields) -> None:
        self.prefix = p.text("prefix", "", "Put before each frame's name, such as `robot1/`")
        self.publish_odom = p.flag("publish_odom", True, "Send `odom` to `base_link` on `/tf`; turn this off if a localiser does", fixed=True)
# fmt: on
