from compliance.cli import options
from compliance.cli.application import app
from compliance.cli.console import print_json
from compliance.language import tr


@app.command(help=tr("Print the JSON Schema of submission.yaml, for editors."))
def schema(lang: options.Lang = None) -> None:
    from compliance.model import Submission

    print_json({"$schema": "https://json-schema.org/draft/2020-12/schema"} | Submission.model_json_schema())
