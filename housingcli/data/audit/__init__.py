"""The audit of a roll or register: where its value lies, and what of that is in doubt."""
