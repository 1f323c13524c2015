"""A workbook for asset data, filled with the model's IDs and with whatever data there already is.

    failures    the sheets of failure data
    customers   the sheets of sources, customers and isolation valves
    by_asset    the sheets of hazards and scores, with values by kind and by asset
    costs       the sheets of costs
    planning    the planning figures of `risk`, and its default rates and repair times
    guide       the sheet that explains the others
    formats     the formats and rules that sheets share
    screening   the order in which to score the assets

`read.tables` reads the workbook back, by its headers.
"""
