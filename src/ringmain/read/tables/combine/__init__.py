"""Merges the facts of all tables into `AssetData`.

Start at `asset_data.combine_facts`. The more particular statement wins: an asset's own row, then
its pipe class, then its kind, then the row for all assets, and last the defaults.

    asset_data.py  builds the whole record
    failures.py    the probability, rate and repair time of each link and node
    classes.py     the class that each pipe belongs to
    attributes.py  the attributes, and the tables as they were stated
    customers.py   the customers, population and zone of each node
    costs.py       the prices, and the table of pipe costs
"""
