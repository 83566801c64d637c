"""Ways to see a run: the debugger, the profile, the trace and its page."""
