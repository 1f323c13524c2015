"""Names the faults of a model, so that none is taken for a real pressure or for an outage's effect.

`docs/diagnosis.md` has the tests, and what the reader should do about each fault.

    pumps       pumps that run against a closed end, or at the ceiling of head
    tanks       tanks that run dry with nothing failed
    diameters   diameters that stand in for a real size
    breaches    places where the intact model breaks a physical limit
    crests      high points that hold the water back in an outage

Each works from the states that any `Engine` returns. `study.intact` calls the first four.
"""
