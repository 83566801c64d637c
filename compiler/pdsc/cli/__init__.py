"""The command line: `main`, the commands, and beside them the helpers that they share."""
