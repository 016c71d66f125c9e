"""Names the formats of motion files that we do not read."""

import re

_BY_HAND = "pose the robot and use `tiltphase motion record`"
# What each format's files hold, what it is called, and what to do.
_FORMATS = (
    (
        r"\ASQLite format 3.*ActionGroup",
        "a Hiwonder action group (.d6a), which does not say where its servos' zeros are",
        _BY_HAND,
    ),
    (r"\ASQLite format 3", "an SQLite database", _BY_HAND),
    (r"<(PageRoot|FlowRoot)\b", "an R+ Motion 2.0 project (.mtnx)", _BY_HAND),
    (r"<ChoregrapheProject\b|<Animation\b", "a Choregraphe animation for the NAO", _BY_HAND),
    (r"\A#WEBOTS_MOTION", "a Webots motion (.motion)", _BY_HAND),
    (r"\A\s*<\w|\A\s*<\?xml", "XML, or a web page", "give the motion file itself"),
    (r"(?m)^header:.*^motion:", "a NimbRo keyframe motion", _BY_HAND),
    (r"(?m)^starts_from:", "a motion file of ours", "copy it into the robot's motions/"),
    (r"\Aversion https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
    (r"\APK\x03\x04", "a zip archive", "unpack it first"),
)


def foreign_format(text: str) -> str:
    """Return what a file is and what to do about it, or "" if its format is none of these."""
    for form, name, remedy in _FORMATS:
        if re.search(form, text[: 1 << 14], re.DOTALL):
            return f"it is {name}; we cannot import that, so {remedy}"
    return ""
