"""Reads the user's files, as they were saved, into a `Network`, `AssetData` and the like.

Each kind of input has its reader:

    model           an EPANET model; the package `inp` checks and repairs it, section by section
    wntr_model      a WNTR model, with what no input file holds
    assets          data on assets, from the packages `tables` (spreadsheets) and `gis` (layers)
    diagram         a reliability block diagram, whose notation `diagram_syntax` parses
    components      the failure data of a diagram's components
    damage          a list of damaged assets
    scenarios       scenarios of failed assets
    shakemap        a USGS ShakeMap grid
    results         a saved result.json

The readers share:

    files           the bytes of a file, with its name and checksum
    decoding        bytes to text; `codepages` guesses the encoding where it is not Unicode
    numbers         numbers with a decimal point or a decimal comma
    log             errors, which are raised together, and notices of repairs
    limits          the sizes past which input is refused
"""
