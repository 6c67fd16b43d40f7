"""How the program runs: compiled code and its cache, threads, locks and progress."""
