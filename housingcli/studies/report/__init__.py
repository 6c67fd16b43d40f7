"""`housing report`: the commands that it runs, and the page that it writes."""
