"""The analyses: options in, `Result` out. Each command has a package, and none imports another.

`catalog` lists them, and holds their public functions. A package has these modules, and others for
its own methods; `check` is the shortest to start from.

    options    its options, declared once
    run        the steps, from the inputs to the result
    tables     one function for the summary, and one for each table
    findings   the result in sentences
    view       what each figure means, and the rankings, maps and charts that show it

`catalog`, `registry` and every `options` import nothing heavy, so that `--help` is instant.
"""
