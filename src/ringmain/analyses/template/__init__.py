"""A workbook for asset data."""
