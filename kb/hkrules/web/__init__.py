"""The site: a Datasette plugin whose pages and JSON are thin faces on `KnowledgeBase`. `app.Site` puts it together."""
