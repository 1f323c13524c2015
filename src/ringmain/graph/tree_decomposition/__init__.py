"""Connectivity, reachability and importance by tree decomposition.

This is the method of Rosenthal (1977), as Wagner, Shamir and Marks (1988) describe it, with the
order of merges taken from an elimination order of the vertices.

A *table* describes a subnetwork by what the rest of the network can see of it. Its *scope* is the
subnetwork's boundary vertices. Each *row* is one way in which the subnetwork can partition the
scope into connected *blocks*, with the probability of that. There are three kinds of table:

- A *factor* is one component, with a row for working and a row for failed.
- A *join* is the union of two subnetworks, made from the pairs of their rows.
- An *elimination* drops a vertex that no other table holds from the scope. If the vertex is then
  alone in a block that has no source, it is cut off.

Each table is the *child* of at most one other, so the tables form a forest. Building them from the
factors upward gives connectivity and the expected unserved demand. Differentiating that demand on
the way down gives every node's unreachability and every component's importance.

The cost is linear in the number of links. It grows faster than exponentially with the *width*, the
size of the largest scope, since a table may have a row for every partition. So a join may *prune*
the pairs of rows whose probability is under a threshold. What is pruned is added up, and since
every result is a sum of probabilities, that total bounds its error.

    solve         The entry point, which lowers the threshold until the tolerance is met
    plan          Which tables to make, from the shape of the graph alone
    problem       The probabilities and demands, in the plan's numbering
    tables        How the tables are stored
    partitions    How a row's partition is encoded, united with another, and looked up
    upward        The pass that builds the tables
    downward      The pass that differentiates them
    results       The figures and their error bounds, read from both passes
"""
