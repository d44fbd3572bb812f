"""The serial scheme for problems with modes, on top of the plain or the uneven one."""
