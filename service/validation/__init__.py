"""From JSON to a project, options or starts, or to all their faults."""
