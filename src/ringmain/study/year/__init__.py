"""A year of failures: how often each asset fails, what that shuts, and what it all costs.

    rates           failures a year and repair times: the user's, or else the planning figures
    repair_times    a distribution of repair times as a few durations with their chances
    stuck_valves    the wider shut-off when valves fail to close
    series          links in series, whose outages are one
    singles         the outages of assets that fail alone
    pairs           the outages of two assets whose repairs overlap
    losses          evaluates all of those, and adds them up by asset, by pair and by node

`study.events` finds what each outage costs.
"""
