"""The command line: thin commands that parse, call the API and print. Heavy imports
wait until a command runs."""
