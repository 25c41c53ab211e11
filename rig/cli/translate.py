"""`rig translate`"""

from pathlib import Path
from typing import Annotated

import typer
from babel import Locale, UnknownLocaleError
from babel.messages import Catalog
from babel.messages.pofile import write_po

from rig.cli.output import replacing
from rig.errors import InputError
from rig.setup.languages import CODE, OURS, code_of, read_catalogue


def translate(
    code: Annotated[str, typer.Argument(help="The language's code, such as pl or pt_BR.")],
    folder: Annotated[
        Path, typer.Option(metavar="PATH", help="The folder of the bench file.")
    ] = Path(),
) -> None:
    """Write CODE.po with every text to translate. The translations in an existing file are kept."""
    unknown = InputError(f"{code!r} is not the code of a language. Give one such as pl or pt_BR.")
    if not CODE.fullmatch(code := code_of(code)):
        raise unknown
    path = folder / f"{code}.po"
    try:
        Locale.parse(code)  # which knows its plurals, numbers and dates
    except (UnknownLocaleError, ValueError):
        raise unknown from None
    catalogue = read_catalogue(path) if path.exists() else Catalog(code, fuzzy=False)
    template = Catalog()
    for message in filter(lambda one: one.id, read_catalogue(OURS / "de.po")):
        template.add(message.id, locations=message.locations, context=message.context)
    catalogue.update(template, no_fuzzy_matching=True)
    with replacing(path) as draft, draft.open("wb") as file:
        write_po(file, catalogue, width=100)
    forms = [
        [one.string] if isinstance(one.string, str) else one.string for one in catalogue if one.id
    ]
    done = sum(all(one or [""]) for one in forms)
    print(f"{path}: {done} of {len(forms)} texts are translated. Open the file in a .po editor.")
