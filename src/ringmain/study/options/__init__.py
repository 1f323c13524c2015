"""Options, each declared once.

Flags, config keys, web forms, keyword types and the reference page all follow from these models.
`kinds` holds the types of value, `base` the way to declare and parse options, and `groups` the
options of the shared steps. Nothing here imports anything heavy, so that `--help` is instant.
"""
