"""The only code that talks to the EPANET toolkit.

    project     an open EPANET project, and the toolkit's codes
    contents    reads a model's nodes, links and demands
    physics     reads its pumps, valves, tanks, controls and rules
    running     what every hydraulic run needs
    passages    the ways that water can take through the links, as they stand
    link_laws   the head that each link should lose
    residuals   how far EPANET's solution is from the equations
    tanks       keeps tanks within their limits
    snapshot    the intact network at one time, with the model's own settings
    simulation  a run in which every state is verified, and which always ends
    engine      outages, as a cross-check of Ringmain's solver

The toolkit counts nodes, links and all else from 1, and uses the model's units. Ringmain counts
from 0, and uses SI. Here a count from 1 is called a number, and a count from 0 an index.
"""
