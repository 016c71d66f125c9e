"""What `bench` and `demo` need besides the trials of evaluation/: timing, attitude and plots."""
