"""Reads the rows of a table into facts.

Start at `reader.NetworkTableReader`, which chooses how to read a row by the kind of its table.

    cursor.py    walks through the rows, and knows the cell to blame for a fault
    lookup.py    which link or node a row names
    values.py    the failure data and the attributes that many kinds of row have
    assets.py    rows about one asset: links, nodes, sources, customers and isolation valves
    customers.py the customers, population and zone of a node, and rows of meters
    kinds.py     rows about a kind of asset, such as "All pumps"
    classes.py   rows about a class of pipes, by material and diameter
    defaults.py  rows of a parameter and its value
    planning.py  the parameters that are planning figures
    costs.py     prices, and rows of pipe costs
"""
