"""From the checked tree to the IR."""
