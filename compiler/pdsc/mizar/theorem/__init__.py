"""The theorem about all inputs, for `pdsc prove -o`. Start at article.py."""
