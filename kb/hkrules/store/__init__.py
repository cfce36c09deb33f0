"""The knowledge base as one SQLite file.

Writing (`schema`, `writer`, `replacement`, `carry`) goes through sqlite-utils. Reading (`database`, `catalogue`,
`loader`, `provisions`, `senses`, `search`) needs only `sqlite3`, so that a single answer starts quickly.
"""
