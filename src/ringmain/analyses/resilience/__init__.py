"""How likely a utility is to stay within its limits of damage, time and cost: the ERASMUS method of Gay (2013)."""
