"""What can be proved with no search: least capacities, and why a problem has no schedule."""
