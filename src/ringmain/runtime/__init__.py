"""How work is run.

- `parallel`: the parallel map, through which every long loop goes.
- `cluster`: runs the items of a parallel map on a Dask cluster.
- `checkpoint`: saves the progress of parallel maps, so that a run can be resumed.
- `state_files`: the format of a saved state, and its safe loading.
- `progress`: messages and progress bars for long work.
- `kernels`: compiles numerical kernels with Numba, and caches them.
- `draws`: random numbers that belong to an asset's ID.
- `garbage_collection`: pauses Python's cycle collector.

`ringmain --help` imports `parallel`, `checkpoint`, `state_files` and `progress`, so they must not
import NumPy, pandas, Numba or Dask at the top.
"""
