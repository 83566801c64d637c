"""`pdsc prove`: obligations from the contracts, their verdicts, and inputs that fail."""
