"""Citations of a certificate, as BibTeX, CSL-JSON or text. Start with `citations.py`."""
