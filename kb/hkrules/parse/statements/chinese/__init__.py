"""Reads one Chinese sentence."""
