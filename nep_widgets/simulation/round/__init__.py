"""Paths on a round wall, where the depth and the direction are two independent motions."""
