"""Graph engines: arrays in, arrays out."""
