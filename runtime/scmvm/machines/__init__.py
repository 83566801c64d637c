"""One file a machine: its instructions and its step."""
