"""Documents, findings and the glossary in other programs' formats: a module for each, imported only when used."""
