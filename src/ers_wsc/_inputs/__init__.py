"""Process a user's inputs. Every function and command finds its tapes through this package."""
