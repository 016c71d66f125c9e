"""Each trial and measure in the twin, for the benchmarks, the tuner, `port` and the tests.

A trial takes a robot, a `seed` for all that is random in it, and a `variation`: how the twin and
its floor differ from the model. With the same three it repeats exactly. A *command* is the
dimensionless (forward, left, turn), where 1 is the robot's limit. docs/benchmarks.md describes
the protocols, whose numbers are part of their definition.
"""
