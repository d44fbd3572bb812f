"""What Primavera P6 means by its tables, whether they came as XER or as XML."""
