"""Reads one English sentence."""
