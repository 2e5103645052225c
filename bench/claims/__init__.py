"""The claims of Gagie's "Tag arrays": effect sizes from a run, and a verdict where a rule has one.

`tagbench.report.write` is the way in.
"""
