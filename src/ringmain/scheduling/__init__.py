"""The order of repairs that loses least service. Arrays in, arrays out."""
