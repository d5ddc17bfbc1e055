"""Work through a user's inputs. Every function and command finds its tapes here."""
