"""Tables, figures and sentences, from typed results."""
