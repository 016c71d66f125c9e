"""`make mutants`: breaks one line at a time, and lists the breakages that no test notices."""
