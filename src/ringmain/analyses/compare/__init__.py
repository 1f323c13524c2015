"""What got better and worse between two results of any one analysis."""
