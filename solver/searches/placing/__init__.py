"""Searches on the starts themselves: for hire, where early is not always best, and to stay near a plan."""
