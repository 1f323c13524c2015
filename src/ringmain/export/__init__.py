"""Turns any result into text, files and figures. It knows no analysis.

Everything here works from a `ResultContent` and the `Presentation` that it carries.

Ways in:
    result            `Result`, which users get, and `load_result`
    terminal          the summary that a command prints
    folder            writes every file of a result

Sharing out the files:
    file_writers      which files a result has, and the function that writes each
    writer_processes  further processes that write some of the files of a large model

One module for each format:
    json_document     result.json
    csv_files         a CSV file for each table
    workbook          results.xlsx
    xlsx              the fast writer of Excel files, which the data template also uses
    gis               GeoJSON and GeoPackage
    model_copy        the model, with a result as its initial quality
    report            report.html, and the HTML for the app and for notebooks
    page_data         the data that the scripts of the report and the app draw
    figures/          PNG and SVG, drawn by Matplotlib

What the formats share:
    display/          values in the reader's units, colours, series and top rows
    assets/           the report's templates, style sheet and scripts; see `report`

This file imports nothing, and `writer_processes` nothing heavy, because `ringmain --help` loads
both. Only `figures` imports Matplotlib at the top of a module.
"""
