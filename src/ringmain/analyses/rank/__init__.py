"""The risk register: STOP-IT's total vulnerability of every asset."""
