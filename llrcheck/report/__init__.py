"""Results as pages, JSON and JUnit, and the files that hold them. No verdict is computed here.

Start at `site.py`. `pages/` turns results into the pages of `document.py`, and `formats/` writes those out.
"""
