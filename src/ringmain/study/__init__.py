"""The steps that analyses share.

A step takes the values that it needs, returns one small value, and writes what it assumed into
`Notes`. An analysis calls the steps that its question needs, in this order:

    inputs       load_inputs           Inputs: the network and its asset data; and the first Notes
    setup        set_up                Snapshot: a time and its demands; Sources
    pressure     service_pressure      ServicePressure
    failures     failure_data          FailureData: each asset's probability of being out
    paths        build_paths           Paths: the graph on which connectivity is judged
    hydraulics   start_hydraulics      Hydraulics: a solver at the snapshot, and its sweeps
    intact       intact_state          IntactState: heads and flows with nothing failed
    result       build_result          Result

`options` declares the options of those steps, and `columns` the columns that tables share. The
other modules hold methods that more than one analysis uses.
"""
