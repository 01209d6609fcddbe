"""Mutation testing of the reference. scripts/mutants.py is its command."""
