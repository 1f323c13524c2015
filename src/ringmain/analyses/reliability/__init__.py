"""How often and how long end users lose every path to a source, and why."""
