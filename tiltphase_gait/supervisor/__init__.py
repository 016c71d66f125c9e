"""The one control cycle, whatever moves the joints: its states, its faults and its servo goals.

`modes.py` has the states, `requests.py` what the outside may ask, and `supervisor.py` the cycle.
The robot is *engaged* while the servos follow our goals at full strength.
"""
