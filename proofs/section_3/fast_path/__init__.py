"""Why the fast path and `recheck` are right: a few cases, each settled by a few signs."""
