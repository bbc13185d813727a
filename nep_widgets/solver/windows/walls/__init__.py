"""What differs between a ball and a disk, for the solver of several windows."""
