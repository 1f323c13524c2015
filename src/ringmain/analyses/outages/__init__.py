"""Who loses water when something fails."""
