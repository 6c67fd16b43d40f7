"""Many runs at once: workers, the bootstrap and sweeps."""
