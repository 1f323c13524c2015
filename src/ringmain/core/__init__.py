"""What every other layer uses.

- `arrays`: names for NumPy array types, and the base of records whose arrays are read-only.
- `errors`: the exceptions that Ringmain raises, and spelling suggestions for their messages.
- `files`: atomic writing of files, and the names by which messages call them.
- `units`: units of measure, their spellings, and conversion to and from SI.
- `version`: the version of the package.
- `words`: numbers, lists and times formatted for people to read.

`ringmain --help` imports all of these but `arrays`, so they must not import NumPy, pandas or Numba.
"""
