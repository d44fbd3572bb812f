"""A complete search that learns a clause from each dead end: lazy clause generation over time tables.

It does for this one problem what CP-SAT does for any, and so starts at once and learns several times faster.
It keeps a slot for every start in every window, so its memory follows the sum of the windows.
"""
