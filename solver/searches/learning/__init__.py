"""A complete search that learns a clause from each dead end: lazy clause generation over time tables.

It does for this one problem what CP-SAT does for any, and so starts at once and learns several times faster.
It keeps a literal for every period, so it takes only short horizons.
"""
