"""Wagner's probability of sufficient supply."""
