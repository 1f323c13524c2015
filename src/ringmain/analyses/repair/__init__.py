"""The order in which to repair damage, beside the repair index of Li, Mazumder and Li (2022).

jobs            what is damaged, and how long each repair takes
functionality   how well the network works with some jobs done; `metric_zones` for Li's metrics
orders          the orders that are compared
shortfall       what each customer goes without
"""
