"""Data that ships with hkrules; `hkrules.resources.data_path` finds it."""
