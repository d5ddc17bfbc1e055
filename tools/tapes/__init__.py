"""Make synthetic tapes, framed copies of those tapes, and damaged copies."""
