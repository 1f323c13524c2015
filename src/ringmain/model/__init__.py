"""What is known of a network. Every quantity is in SI units.

    network         nodes, links, demands and geometry, as read-only arrays
    physics         what a solver needs beyond that: laws, tanks, controls and rules
    states          what a hydraulic engine is asked, and what it answers
    assets          the utility's own data on its assets
    costs           what recovery costs, and how long it takes
    attack_scores   STOP-IT's scores of how open an asset is to attack
    distributions   lengths of time that are fixed or random
    block_diagram   a reliability block diagram
    crs, shapes     reference systems, and the network as shapes for GIS

A *component* is a link or a node. Components are numbered with the links first.
"""
