"""Writes the pages of a ROBOTIS action file."""

import struct

KEEP = 0x4000


def page(name, steps, repeat=1, rate=32, following=0, schedule=10):
    """Steps are positions by servo id, a pause and a time."""
    raw = bytearray(512)
    raw[: len(name)] = name
    raw[15], raw[16], raw[20], raw[22], raw[25] = repeat, schedule, len(steps), rate, following
    for k, (positions, pause, time) in enumerate(steps, 1):
        values = [positions.get(servo, KEEP) for servo in range(31)]
        struct.pack_into("<31HBB", raw, 64 * k, *values, pause, time)
    raw[31] = (255 - sum(raw)) % 256
    return bytes(raw)
