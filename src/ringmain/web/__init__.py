"""The web app: a JSON interface over the analyses, and the pages that use it.

In the server's process:
    server     puts the app together, and serves it
    guards     lets only the user's own browser in, and limits the size of requests
    routes     the JSON routes under /api/v1
    records    what the routes take and give, and what the workspace stores
    forms      describes each analysis's options as a form
    jobs       checks a filled form, and turns it into a job and its command line
    runs       the queue of runs
    workspace  the folder that holds uploads and runs
    worker     starts a worker process, and calls it

In the worker processes, of which one is for runs and one for quick answers:
    tasks      the work itself

In the browser:
    static/    the app's page, style sheet and scripts; `app.js` lists the scripts. A result is
               drawn by the report's own scripts, from `export/assets`.
"""
