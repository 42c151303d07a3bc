"""The decoder and the searches of two-sided lines.

Workstations are numbered from 0, the left of the first station; so `w // 2` is the station and
`w % 2` the side.
"""
