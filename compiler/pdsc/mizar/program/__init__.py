"""The machine code as one Mizar term, which every article starts from."""
