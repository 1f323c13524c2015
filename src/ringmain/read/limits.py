"""The sizes past which input is refused."""

# Files
MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 256 * 2**20  # of a workbook
MAX_RESULT_BYTES = 2**30  # of a saved result.json

# EPANET models
MAX_LINKS = 500_000
MAX_NODES = 1_000_000
MAX_MODEL_ROWS = 10_000_000
MAX_PATTERN_VALUES = 10_000_000  # of all patterns together
MAX_PATTERNS = 50_000  # and as many curves; EPANET finds each by a linear search
MAX_SECTIONS = 100_000

# Tables
MAX_TABLE_ROWS = 1_048_576
MAX_TABLE_CELLS = 10_000_000
MAX_TITLE_ROWS = 50  # filled rows above a table's header

# Block diagrams
MAX_NESTING = 100  # of blocks within blocks
MAX_COMPONENTS = 5_000
MAX_PARTS = 50_000  # of all blocks together
