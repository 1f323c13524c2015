"""A result made ready to show, so that the terminal, the report and the figures all agree.

Nothing here draws or writes.

    palette          the fixed colours
    columns          a table's columns in the reader's units
    rankings         the headline figures and the top rows, as text
    colour_scales    the colour of each row of a map layer, and the legend
    map_annotations  the links that a map marks, and the rows that it names
    chart_series     the points of a chart in two dimensions
    unit_cube        the points or faces of a chart in three dimensions
    diagram_shapes   the boxes and wires of a block diagram, in pixels

Matplotlib is slow to import, so the functions that need its colour maps or its ticks import them.
"""
