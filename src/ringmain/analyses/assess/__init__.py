"""Where is the network weak? The indices of STOP-IT's AVAT, computed exactly."""
