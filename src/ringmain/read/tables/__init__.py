"""Reads asset data from workbooks and delimited text, which are recognised by their headers.

`ringmain.read.assets` takes every file through four steps:

1. `formats/` turns the bytes of a file into sheets of cells.
2. `layout.py` finds a sheet's header row, what kind of table it is, and its columns.
3. `rows/` reads each row into facts. A fact is a value in SI units, with the cell that gave it.
4. `combine/` merges the facts of all files into `AssetData`.

What can be read is declared as data:

    attributes.py    the numeric columns of assets, such as age: headers, unit and range
    headers.py       the headers of all other columns, and the parameters of the Defaults sheet
    table_kinds.py   the kinds of table, and the columns that each can have

The steps share these parts:

    sheet.py         a grid of cells
    vocabulary.py    the text of a header -> its field and unit
    header_units.py  the units that a header can end with
    spelling.py      errors for headers that look mistyped
    secondary_columns.py  the columns with everyday headers, such as Zone, that a table reads
    cells.py         a cell -> text, a number or a quantity
    ids.py           a cell -> a node or link of the model
    facts.py         the facts, and the check that none contradicts another

To add a column of asset data
-----------------------------
For a number, add one entry to `ATTRIBUTES` in `attributes.py`:

    "cover": AttributeColumn(["Depth of cover", "Cover"], "depth of cover", measure="length"),

It is then read from tables and GIS layers, for one asset, for a kind or for all. An analysis gets
it with `assets.attribute("cover", network.kinds)`: the links' values, and then the nodes'. Choose
headers that are not near those in `headers.py`, and set `typo_is_error` if a misspelt one would
mislead.

An attribute is accepted for any asset, and a row for all assets leaves junctions out. So a column
that only nodes or only links can have, or that is no number, takes four edits. Follow `weight` for
nodes, and `capacity` for links:

1. Spell its headers in `COLUMNS` in `headers.py`.
2. List it under the tables that can have it in `table_kinds.py`, and for GIS layers in
   `ringmain.read.gis.asset_layers`.
3. Read and record its cell in `rows/assets.py`.
4. Give `AssetData` a field for it, and fill that in `combine/asset_data.py`.

Either way, describe it in docs/inputs.md, and offer it in the workbook, or a new template would
drop it. In `ringmain.analyses.template`, add an attribute to `_HAZARDS` in `by_asset.py`, a column
of nodes to `_add_customers` in `customers.py`, or one of links to `_add_links` in `failures.py`.
Explain it in `guide.py`. An optional column leaves the workbook's format number as it is.
"""
