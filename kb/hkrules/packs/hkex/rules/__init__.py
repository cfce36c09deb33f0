"""The sentence shapes of the five texts, read into executable rules."""
