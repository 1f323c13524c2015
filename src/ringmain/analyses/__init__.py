"""The analyses: options in, Result out. This file and `catalog` import nothing heavy."""
