"""What a hazard does to assets. Arrays in, arrays out."""
