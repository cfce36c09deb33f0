"""hkrules: a bilingual rules knowledge base and query assistant."""
