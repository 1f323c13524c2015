"""What the analyses of earthquakes share.

`locations` finds where the assets lie, `shaking` how hard they are shaken and how fragile they
are, and `metrics` has the parts of the four metrics of Li, Mazumder and Li (2022).
"""
