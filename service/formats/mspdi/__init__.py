"""MS Project's XML."""
