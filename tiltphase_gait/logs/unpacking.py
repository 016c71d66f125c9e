"""Unpacks compressed logs and bags, and refuses those that would fill the disk or the memory."""

from collections.abc import Callable, Iterator

from tiltphase_gait.errors import TiltphaseError

# Unpacked size over packed size, which sensors' noise keeps far lower. Small files may have any.
MAX_RATIO, _SMALL = 1000, 16 << 20
_BLOCK = 1 << 16


def check_ratio(packed: int, unpacked: int, most: int = MAX_RATIO) -> None:
    """Refuse a file that grows from and to these sizes, in bytes, if that is past the limit."""
    if unpacked > max(most * packed, _SMALL):
        raise TiltphaseError(
            f"it unpacks to more than {most} times its size; if it is sound, unpack it first"
        )


def blocks(read: Callable[[int], bytes], packed: int, most: int = MAX_RATIO) -> Iterator[bytes]:
    """Yield what `read` unpacks from a file of `packed` bytes, as far as `check_ratio` allows."""
    size = 0
    while block := read(_BLOCK):
        check_ratio(packed, size := size + len(block), most)
        yield block
