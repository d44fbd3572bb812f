"""The research formats."""
