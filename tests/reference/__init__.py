"""Problems with independent answers, for the tests and the benchmarks."""
