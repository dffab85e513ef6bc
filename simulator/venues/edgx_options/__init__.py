"""EdgxOptions."""
