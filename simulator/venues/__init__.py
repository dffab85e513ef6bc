"""The rules: each package holds only what its venue does differently."""
