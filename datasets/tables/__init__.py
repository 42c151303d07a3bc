"""Tables as people save them: CSV, TSV, plain text and workbooks.

`files` turns bytes into sheets and tables, and `content` knows their words and numbers. `guess`
completes what `--columns` says to a `Plan`, or raises a question, for which `advice` tries some
answers. `reading` follows the plan, and `rules` adds a factory's rules. `reader` joins the steps.
"""
