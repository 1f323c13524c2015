"""The fixed colours of the figures and the report."""

INK = "#1b2830"
MUTED = "#5b6973"
GRID = "#e6eaed"

# Okabe and Ito's colours, which colour-blind readers can tell apart. A chart has no more series.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")

# The bars in one lane of a Gantt chart alternate between these.
SPANS = ("#8cc4e6", "#c3e0f2")

# On a map
NEUTRAL = "#b9c2c9"  # a link without a value
SOURCE = SERIES[0]
OUT_OF_SERVICE = "#00a0e8"
ADDED = "#00b877"
REMOVED = INK
GRADES = ("#f6a50f", "#cf4446", "#2b0b57")  # one for each of `results.content.GRADES`
