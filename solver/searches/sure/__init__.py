"""The search for a schedule that is sure enough."""
