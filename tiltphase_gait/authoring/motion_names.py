"""What a motion's name tells of it, since other programs' files do not say how one starts."""

import re

from tiltphase_gait.motion.posture import Posture

_RISING = r"(get(ting)?|stand(ing)?) ?up|\bto stand|\b(a?rise|rising|recover)"
_SIDES = {
    Posture.FRONT: r"front|\bf\b|forward|prone|belly|stomach|face ?down",
    Posture.BACK: r"back|\bb\b|supine|face ?up",
    Posture.LEFT: r"left",
    Posture.RIGHT: r"right",
}
# "f up" and "b up" are ROBOTIS's names, and Bit-Bots have "turning_front_left".
_SHORT_RISING = r"^([fb]|front) ?(get ?)?up\b|^up (from )?(front|back)\b"
_ROLLING = r"turn.*(front|back).*(left|right)"
_LYING_DOWN = r"^([fb]|l(ie|ay|ying)) ?down\b|^lie up\b|\bpush ?ups?\b|\b(hand|head) ?stand"


def _words(name: str) -> str:
    """Spell StandUpFront, stand_up_front2 and "Stand-up front" alike."""
    return " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name[:100])).lower()


def starting_posture(name: str) -> Posture | None:
    """Return the side that a get-up or a roll of this name starts from, if the name tells."""
    words = _words(name)
    if rolling := re.search(_ROLLING, words):
        return Posture(rolling[2])
    if not re.search(f"{_RISING}|{_SHORT_RISING}", words):
        return None
    words = re.sub(r"^([fb])(?=get|stand|up)", r"\1 ", words)
    return next((side for side, form in _SIDES.items() if re.search(form, words)), None)


def is_get_up(name: str) -> bool:
    """Tell whether this is surely a get-up's name. "Stand up" may be from sitting."""
    return bool(re.search(r"get(ting)? ?up", _words(name)))


def lies_down(name: str) -> bool:
    """Tell whether a motion of this name goes to the floor on purpose."""
    return bool(re.search(_LYING_DOWN, _words(name)))
