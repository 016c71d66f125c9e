"""The paper's tilt phase controller: one corrective action, or one pair, in each file.

Symbols and equation numbers are the paper's, and docs/method.md lists them. A tilt is a vector
(lateral, sagittal) in radians, positive to the right and forward. Each part takes new parameters in
`configure`, forgets its history in `reset`, and runs one cycle in `update`.
"""
