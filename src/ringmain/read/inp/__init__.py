"""Checks and repairs an EPANET input file, row by row, before EPANET reads it.

This is called tidying, and `tidy.tidy` is the entry point. It collects every ID, checks each row,
and writes the model again as two texts:

- The engine text is for EPANET. It has only the hydraulic sections, and aliases such as N0 and L0
  in place of IDs. So no ID, path or long line of the user's reaches EPANET, whose reader can
  overrun its buffers.
- The portable text is the user's copy. It keeps the other sections, and every ID that EPANET can
  read.

Nothing here converts units or builds a network. `ringmain.epanet` does that, from the engine text.

The sections of the file:

    nodes                [JUNCTIONS], [RESERVOIRS], [TANKS], [DEMANDS], [EMITTERS]
    pipes                [PIPES], [LEAKAGE]
    pumps                [PUMPS]
    valves               [VALVES], and the table of valve types
    status               [STATUS], and which links can take a status or a setting
    controls             [CONTROLS]
    rules                [RULES]
    patterns_and_curves  [PATTERNS], [CURVES]
    options              [OPTIONS]
    times                [TIMES], and the spellings of a time
    coordinates          [COORDINATES], [VERTICES]
    non_hydraulic        [TITLE], [TAGS], [LABELS], and those for water quality, energy and reports

What they share:

    tidy                 runs the checks in order, and joins the two texts
    sections             splits the text into sections, rows and tokens
    definitions          the first pass, which collects every ID
    names                an ID, with its alias and its spelling in the user's copy
    draft                the model being written, and the checks of a row's length and numbers
    references           looks up the nodes, patterns and curves that a row refers to
    keywords             matches keywords as EPANET does
    settings             the keys of [OPTIONS] and [TIMES]
    decimal_marks        whether the file as a whole has decimal points or decimal commas

The check of a row takes the `Draft` and the `Row`. It ends with `draft.write`, or raises a `Fault`,
which becomes an error with the row's line. It reports a repair with `draft.note`.

To add a valve type, start at `valves.VALVE_TYPES`; that module lists the steps. To add a section,
name it in `sections`, and give its check to `tidy`. To add an option, start at `options._KEYS`.
"""
