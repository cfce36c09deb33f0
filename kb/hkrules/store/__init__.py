"""The knowledge base as one SQLite file.

Writing (`schema`, `writer`, `migration`) goes through sqlite-utils. Reading (`database`, `catalogue`, `loader` and the
look-ups) needs only `sqlite3`, so that a single answer starts quickly.
"""
