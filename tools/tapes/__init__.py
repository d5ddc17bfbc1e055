"""Make synthetic tapes, copies of them, and accidents to those."""
