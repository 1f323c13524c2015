"""The web app: a JSON interface over the analyses, and the pages that use it."""
