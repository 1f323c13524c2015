"""What the analyses of earthquakes share: where assets lie, how hard they shake, and Li's metrics."""
