"""Each trial and measure in the twin, for the benchmarks, the tuner, `port` and the tests."""
