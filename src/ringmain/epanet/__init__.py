"""The only code that talks to the EPANET toolkit."""
