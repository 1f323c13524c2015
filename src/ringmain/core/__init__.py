"""What every other layer uses: units, errors, words, array types and safe writing of files."""
