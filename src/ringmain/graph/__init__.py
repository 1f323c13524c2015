"""Graph algorithms on water networks: arrays in, arrays out.

A *component* is a link or a node, and components are numbered with the links first. A *vertex*
belongs to a graph that an algorithm builds for itself. Most of those have a *root*, an extra
vertex that is joined to every source. Indented modules serve only the modules above them.

The graph
    supply_graph            The graph of links and nodes that fail, and the records of results
    arcs                    Its adjacency lists, with the root

What does one link cut off?
    criticality             Link criticality, from bridges or from dominators
      depth_first           The depth-first tree and its bridges
      dominators            The dominator tree, for one-way links
    cut_off                 The nodes that a few closed links cut off

How likely is a path to a source?
    reachability            The solver, which chooses among the methods below
    sampling                Monte Carlo estimates and their intervals
      tally                 The kernels that evaluate sampled states
      tree_decomposition/   Exact or bounded probabilities, importances and frequencies
      contraction           Edge contraction, which makes dense grids narrow enough to decompose

Which sets of failures cut users off?
    cut_sets                The most probable minimal cut sets
      separators/           The branch and bound search for them

Can the links carry the demand?
    sufficiency             The probability of sufficient supply within capacities
      flows/                Maximum flows and state-space decomposition
    stratified_sampling     Stratified sampling, for any test of a state

The shape of the network
    topology                Betweenness, path lengths and algebraic connectivity
      shortest_paths        Brandes's algorithm
    segments                Isolation segments between valves
    assumed_valves          Where valves would be, if the real ones are not known
    downstream              Sums over the nodes downstream of each node
    elimination_order       Elimination orders, for tree decomposition and sparse factorisation
    layout                  Coordinates for models that lack them

A kernel calls only kernels of its own folder, because the cache is keyed by that folder's source.
"""
