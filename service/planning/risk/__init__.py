"""How sure a schedule of an uncertain project is."""
