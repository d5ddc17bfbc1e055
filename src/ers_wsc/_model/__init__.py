"""Step 5: from found tapes to products."""
