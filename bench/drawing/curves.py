"""The settings of one codec, as one curve of size against time."""

import pandas as pd

from tagbench.drawing.specs import Spec, renamed_spec
from tagbench.drawing.view import RunView


def with_curves(view: RunView, costs: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The costs in the order of their curves, which are told apart within each group of `by`.

    Columns are added for the name of the `curve`, for the values of its `setting`, and for whether
    the point is `on_line`. Along one parameter, every point is. Where several vary, only those on
    the codec's own Pareto front are.
    """
    names, chains = view.info.get("codec_names", {}), dict[object, list[str]]()
    for codec, text in view.codecs["spec"][view.in_order(costs["codec"])].items():
        spec = Spec.parse(text)
        has_own_name = text in names and bool(spec.settings)
        chains.setdefault(text if has_own_name else (spec.stages, spec.version), []).append(
            str(codec)
        )
    curves = pd.concat(_settings(view, codecs) for codecs in chains.values())
    costs = costs.join(curves, on="codec").sort_values(["bytes", "ns"], kind="stable")
    # A general codec stands on either form of the BWT, and has a line for each.
    lines = [
        *(costs[key] for key in (*by, "curve")),
        costs["bwt"].where(costs["kind"] == "general", ""),
    ]
    best_so_far = costs["ns"].groupby(lines).cummin().groupby(lines).shift()
    costs["on_line"] = costs["place"].notna() | ~(costs["ns"] >= best_so_far)
    return costs.sort_values("place", kind="stable").drop(columns="place")


def _settings(view: RunView, codecs: list[str]) -> pd.DataFrame:
    """For each setting of one codec, its words, and its `place` if only one parameter varies."""
    texts = list(view.codecs["spec"][codecs])
    specs = [Spec.parse(text) for text in texts]
    values = [Spec.parse(text).with_defaults(view.info["codecs"].get(text, {})) for text in texts]
    keys = dict.fromkeys(key for spec in specs for key in spec.settings)
    varied = [key for key in keys if len({own.get(key) for own in values}) > 1]
    shared = {key: value for key, value in specs[0].settings.items() if key not in varied}
    name = renamed_spec(str(specs[0]._replace(settings=shared)), view.info.get("codec_names", {}))
    if varied:
        name += f", by {' and '.join(parameter for _, parameter in varied)}"
    settings = [", ".join(own.get(key, "default") for key in varied) for own in values]
    curve = pd.DataFrame({"curve": name, "setting": settings}, index=codecs)
    if len(varied) != 1:
        return curve.assign(place=float("nan"))
    numbers = pd.to_numeric(pd.Series([own.get(varied[0]) for own in values]), "coerce")
    return curve.assign(place=numbers.rank(method="first", na_option="bottom").to_numpy())
