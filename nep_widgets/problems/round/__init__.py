"""The geometries with one round wall: one cap on a ball, and a ball or a disk with windows."""
