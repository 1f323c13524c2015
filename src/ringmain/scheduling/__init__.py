"""Finds the order of repairs that loses the least service. Arrays in, arrays out.

A job is the repair of one asset. An order lists the jobs as crews take them up. The functionality
says how well the system works with a set of jobs done, and the deficit is how far that is below the
functionality with all done. The loss of an order is its deficit integrated over time.

The entry points:

- `plan`: the repair index of Li, Mazumder and Li (2022), and `optimise`, which chooses a method.
- `crews`: turns an order into a schedule, a recovery curve and a loss.

A functionality has one of two forms. `zones.Zones` is a graph, and is quick to evaluate.
`local_search.CachedFunctionality` wraps a function that costs a hydraulic solution for each set.

- `job_sets`: sets of jobs as the bits of an integer.
- `exact`: the best order of a few jobs, for either form.
- `zones`: the functionality as the weight of the zones that are connected to a root.
- `horn`: Horn's rule, which gives one crew's best order on a tree.
- `trees`: starting orders, and a lower bound on the loss, from trees of zones.
- `zone_search`: a local search by zones.
- `local_search`: searches that need few hydraulic solutions.
- `hydraulic_bound`: a lower bound on the loss by hydraulics.

docs/repair.md says which method serves which case.
"""
