"""How work is run: the parallel map, clusters, checkpoints, compiled kernels, progress and random draws."""
