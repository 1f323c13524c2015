"""The search for minimal cut sets, as minimal vertex separators.

Links become vertices too, so that only vertices fail. A set of them is then a minimal cut set for a
user if it is the boundary of the region that it cuts off around that user, and each member also
touches the part that is still supplied.

    graph     The graph in which links are vertices, and the working space of a search
    search    Branch and bound over the members of a set
    regions   The breadth-first searches that find what a set cuts off
    heap      The most probable sets found so far
"""
