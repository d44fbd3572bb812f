"""Primavera P6's XML export."""
