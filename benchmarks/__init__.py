"""The benchmarks behind docs/contributing/performance.md. Run them with `python -m benchmarks`."""
