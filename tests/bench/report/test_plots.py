from tagbench.report import plots


def test_unrelated_datasets_are_never_joined_and_the_broadest_are_drawn(builder, figures):
    build = builder()
    for i in range(plots.MOST + 1):
        build.cell(build.dataset(f"set{i}", n=1000 + i, d=i + 1), "da", "rle", 100)
        build.cell(f"set{i}", "sa", "rle", "error" if i == 3 else 100)
    sheets, left_out = figures(build.run())
    assert left_out == ["dataset-set3"]
    assert {"dataset-set0", "overview"} <= sheets.keys()
    panel = sheets["overview"].panels[0]
    assert (len(panel.dots), panel.curves, panel.lines) == (1, [], [])
