"""A problem and its solution, and what follows from them with no search: windows, arrays and costs."""
