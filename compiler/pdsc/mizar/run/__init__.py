"""The theorem about one run, for `pdsc certify`."""
