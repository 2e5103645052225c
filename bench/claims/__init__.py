"""The claims of Gagie's "Tag arrays", each judged from a run's results by a stated rule.

`tagbench.report.write` is the way in.
"""
