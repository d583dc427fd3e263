"""The engine beside other ways to compute the same game: python -m benchmarks."""
