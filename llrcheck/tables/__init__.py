"""Files as people save them, read into rows of cells. It knows nothing of distributions.

Start at `table_file.py`. `decoding.py` finds the encoding, `layout.py` the separator and the header, and
`spelling.py` the number that a cell means.
"""
