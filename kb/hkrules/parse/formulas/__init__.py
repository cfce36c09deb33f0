"""Formulas and bands, from tokens by a grammar of shapes."""
