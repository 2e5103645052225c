"""How the settings of a spec are split, for generators and codecs alike."""

MOST_SPECS = 1000  # that the lists of one spec may stand for


def split_settings(settings: str) -> list[tuple[str, list[str]]]:
    """Each parameter after a spec's colon, with its values as written.

    A value with no `=` continues the parameter before it. The caller judges names and values: a
    parameter that is given twice comes twice, and a first word with no `=` has one empty value.

    Examples
    --------
    >>> split_settings("period=100,copies=4,16,64")
    [('period', ['100']), ('copies', ['4', '16', '64'])]
    """
    found: list[tuple[str, list[str]]] = []
    for word in filter(str.strip, settings.split(",")):
        key, equals, value = word.partition("=")
        if equals or not found:
            found.append((key.strip(), [value.strip()]))
        else:
            found[-1][1].append(word.strip())
    return found
