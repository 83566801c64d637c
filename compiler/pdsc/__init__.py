"""An optimising compiler for the abstract machines of the Mizar library."""
