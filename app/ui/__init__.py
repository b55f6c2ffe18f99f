"""The Panel parts that every page shares."""
