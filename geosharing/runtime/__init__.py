"""How a study runs: threads, compiled kernels, units of work, and its journal."""
