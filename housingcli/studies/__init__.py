"""Commands that combine several runs: compare, replicate and report."""
