"""Results as data (`units`, `table`, `figure`, `findings`), and their renderers."""
