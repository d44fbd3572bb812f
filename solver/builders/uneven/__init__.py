"""The serial scheme for problems with calendars, parts or availability."""
