"""What got better and worse between two results of any one analysis.

It knows no analysis, and works from what their presentations declare: `trends` say which way is
worse and where an error is, and a table's `key` says which rows are the same.

    inputs     takes two results, or runs an analysis on two models
    changes    judges the change in one figure or column
    figures    sets two summaries side by side
    tables     sets two tables side by side
    geometry   one map for both networks
"""
