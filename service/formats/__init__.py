"""Planners' files and research instances, read and written. Each format has a folder."""
