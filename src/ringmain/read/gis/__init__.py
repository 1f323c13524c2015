"""Asset data from GIS layers."""
