"""Turns the bytes of a file into sheets of cells.

Start at `detect.read_sheets`.

    detect.py        tells the format from the content, and calls its reader
    delimited.py     CSV and TSV
    workbooks.py     tells the workbook formats apart, and reports a damaged workbook
    excel.py         xlsx and xls
    opendocument.py  ods
"""
