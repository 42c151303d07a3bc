"""Stations with many loose tasks each, where the line-up of robots decides the cycle time."""
