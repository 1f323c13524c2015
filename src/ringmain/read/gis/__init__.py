"""Reads asset data from GIS layers.

A layer's features are matched to the model's assets, by ID or by place. The layer then becomes a
sheet with a column of the model's IDs, which `ringmain.read.tables` reads like any other. So a
column that is added there is a field here too. Only a flood is no sheet, but an `Overlay`.

From a file to layers, starting at `formats.read_layers`:

    layer.py           the records: a layer as it was read, and an overlay
    formats.py         tells the format from the content, and gathers the parts of a Shapefile
    gdal.py            GeoPackages and Shapefiles, through GDAL
    geojson.py         GeoJSON

From layers to sheets, starting at `matcher.LayerMatcher`:

    matcher.py         sorts the layers into floods and tables
    asset_layers.py    decides what a layer holds, and whether to match it by ID or by place
    by_id.py           matches features by their IDs
    by_place.py        matches features by where they lie
    valves.py          puts isolation valves on pipes
    meters.py          gives customers' meters to junctions
    zones.py           gives nodes the zone of the polygon around them
    floods.py          finds the depth of a flood at each asset
    features.py        a layer with the meaning of its fields, and its shapes in metres
    network_shapes.py  the model's shapes in metres, and the spatial searches among them

Only `layer.py` and `formats.py` can be imported without the GIS extra.
"""
