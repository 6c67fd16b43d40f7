from typing import Annotated

from typer import Argument, Option

from housingcli.cli.options import Debug


def schema(
    model: Annotated[
        str | None, Argument(metavar="MODEL", help="One model. By default all of them.")
    ] = None,
    markdown: Annotated[
        bool, Option("--markdown", help="Print the reference for every model as Markdown instead.")
    ] = False,
    debug: Debug = False,
) -> None:
    """Print the JSON Schema of specs, for use in an editor.

    \b
    Example:
      housing schema assignment > assignment.schema.json
    """
    from housingcli.results.formats import to_json
    from housingcli.run.schema import json_schema, reference_page

    print(reference_page() if markdown else to_json(json_schema(model)), end="")
