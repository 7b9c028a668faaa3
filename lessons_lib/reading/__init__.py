"""Read a table from a file as people really save it. `table.read_table` is the way in.

    source -> (decoding -> delimited) or workbook -> layout -> columns

Each stage either is sure, and notes what it did, or stops and names the argument that settles it.
"""
