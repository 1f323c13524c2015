"""What a result holds, and how it declares its units, maps and charts."""
