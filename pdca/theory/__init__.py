"""What follows from the rule without running it. All arithmetic here is exact."""
