"""One document, three formats."""
