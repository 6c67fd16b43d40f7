"""The same question under other defensible choices: the runs, their ranges, and the report."""
