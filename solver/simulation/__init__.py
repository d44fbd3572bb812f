"""Plays a schedule out many times, with drawn durations and risks."""
