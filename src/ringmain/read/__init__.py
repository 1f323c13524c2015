"""Readers: model files and tables, as users save them, into a Network and AssetData."""
