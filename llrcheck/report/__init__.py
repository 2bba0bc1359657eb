"""Results as JSON, Markdown and JUnit, and the files that hold them. No verdict is computed here."""
