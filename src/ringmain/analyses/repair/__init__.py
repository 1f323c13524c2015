"""The order in which to repair damage, beside the repair index of Li, Mazumder and Li (2022)."""
