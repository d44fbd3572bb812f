"""GanttProject."""
