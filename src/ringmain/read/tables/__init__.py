"""Asset data: workbooks and delimited text, recognised by their headers."""
