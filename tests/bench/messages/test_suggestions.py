from tagbench.messages.suggestions import nearest_names, suggest_name


def test_the_nearest_names_come_first_whatever_their_case():
    assert nearest_names("EBOLA", ["lassa", "ebolas2", "Ebola"], 2) == ["Ebola", "ebolas2"]
    assert nearest_names("zika", ["lassa"]) == []


def test_a_remedy_is_a_near_name_or_else_a_short_list():
    assert suggest_name("repiar", ["rle", "repair"]) == "did you mean 'repair'?"
    assert suggest_name("?", ["rle", "repair"]) == "choose from rle, repair"
    assert suggest_name("?", map(str, range(32))).endswith(" 28, 29, and 2 more")
