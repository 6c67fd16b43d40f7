"""Tax law: schedules as a spec writes them, and the presets of real places."""
