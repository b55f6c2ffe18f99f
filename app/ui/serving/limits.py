"""How many visitors a server takes, and how much memory each may need."""

VISITOR_BYTES = 60 * 2**20
"""The budget for one tab, which the classroom benchmark checks on the heaviest visit that it can make."""
DEFAULT_VISITORS = 100

max_visitors = DEFAULT_VISITORS
"""`--max-visitors` sets it."""
