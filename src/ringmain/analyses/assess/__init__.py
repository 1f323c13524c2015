"""Where is the network weak? The indices of STOP-IT's AVAT, computed exactly.

todini          Todini's index against the service pressure
failure_curve   connectivity against the failure probabilities
"""
