"""Pressure-driven hydraulics of a damaged network. `docs/solver.md` describes the method.

Every link, demand, emitter and leak is a branch with a law: a head loss that depends on its flow,
and bounds on that flow. The numerical methods know only laws, and nothing of pumps or valves.

Modules, from the top down
--------------------------
In Python:

    solver          `Solver`, the engine that the rest of Ringmain uses
    run             `Run`, a simulation in which links fail and are mended, and which can branch
    simulation      one function for each job of the compiled solver
    assembly        builds the records from a `Network` and its `Physics`
    control_tables  builds the records of controls and rules
    limit_tables    builds those of the physical limits
    records         `StaticModel`, which never changes, and `SolverState`, which does

What happens to the network:

    damage          fails and mends links, opens bursts, and restores the base state
    time_steps      applies patterns, and chooses each time step
    controls        simple controls
    rules           rule-based controls
    tanks           volumes and levels

From an element to its law:

    links           pipes and pumps, and links that are closed or meet a full or empty tank
    valves          every type of valve. Start here to add one
    outlets         demands, emitters, leaks and bursts
    laws            the shapes of law, and their formulas

One steady state:

    steady_state    tries the methods below in turn, and lets pressure controls act
    limits          changes the laws that would make a state impossible
    crests          water that passes a high point, or cannot
    wells           the head of a well whose water has no way out
    downstream      what a well or a pump works against
    standing_water  the head of a zone in which nothing flows
    connectivity    finds the junctions that water can reach
    newton          Newton's method with an active set, and the test of acceptance
    interior_point  finds a new start when Newton's method fails
    linearisation   the linear function that stands for each law, and its range of validity
    factorisation   the sparse LU factors, updated in part
    sparsity        the order of elimination, and the pattern of the factors

The time to compile all this grows with each step that takes a whole `StaticModel` or `SolverState`,
since Numba passes every array in them separately. So pass only the parts that are needed.

Invariants
----------
1. Numbering. Junctions come first among the nodes, then tanks and reservoirs, and last the ground,
   whose head is 0. Links come first among the branches, so link i is branch i. Then come the
   outlets, each from a junction to the ground.
2. The pattern is fixed. A closed link stays in the matrix with a conductance of zero. A branch that
   may be needed later, such as a burst, must be assembled beforehand with its bounds at zero.
3. A range of validity is a promise. While a branch's drop in head is inside it, the linearised
   flow meets the law and its bounds to the tolerance, and nothing tests that again. So a change
   of law must be followed by `adopt_new_law`.
4. Every change is flagged. `flag_new_linearisation` marks the branch, and the columns of its two
   ends. Only marked columns and their ancestors are factorised again. The right-hand side is part
   of the factors, so a change in a fixed head must mark the columns next to it too.
5. Connectivity is current before each solve. A branch with an end that is cut off is OFF. So a
   change in the directions that a branch allows must be followed by an update of connectivity.
6. Only `newton` accepts a state, and only on its residuals at every branch and every junction.
7. An outage leaves no trace. `restore_base_state` copies back what is flagged, with the heads and
   the search tree, so results do not depend on the order of the outages or the number of workers.
   A field that an outage changes must be restored there, or be set anew before each use.
8. Threads share the `StaticModel` and the base state, and only read them. Each has a `SolverState`
   of its own. Compiled code allocates nothing.

The factorisation after an outage, and the search for supplied junctions, touch only a part of the
network. These passes still cover all of it: the back substitution and the test of the ranges in
each iteration, and then the mass balance, the record of the result, and the restoring of heads.
"""
