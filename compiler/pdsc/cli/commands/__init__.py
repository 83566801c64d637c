"""One thin file a command, with `configure(parser)` and `execute(options)`."""
