import pandas as pd

import engine
from engine.editing.grids import not_inherited, rooms_grid, segments_grid, with_cells, with_grid, with_inherited
from tests.editing.inn import ferry, inn


def test_every_segment_gets_a_general_row_and_saving_it_empty_moves_no_rate():
    prop = inn(segments=pd.DataFrame({"segment": ["A"], "days_left_to": [2], "elasticity": [2.0]}))
    grid = segments_grid(prop)
    assert grid["segment"].tolist() == ["A", "A", "B"]
    assert engine.solve(with_grid(prop, "segments", grid)).rates.equals(engine.solve(prop).rates)


def test_every_room_type_gets_a_row():
    assert rooms_grid(inn())["room_type"].tolist() == ["Double", "Attic"]


def test_a_row_that_was_added_and_left_empty_is_dropped():
    prop = inn()
    assert with_grid(prop, "segments", segments_grid(prop).reindex([2, 3, 4])).digest == prop.digest


def test_cells_go_back_to_their_rows_by_number_and_can_be_emptied():
    prop = with_cells(ferry(), "products", pd.DataFrame({"elasticity": [3.0, 2.0]}, index=[3, 2]))
    assert prop.tables["products"]["elasticity"].tolist() == [2, 3]
    prop = with_cells(prop, "products", pd.DataFrame({"elasticity": [float("nan")]}, index=[3]))
    assert prop.tables["products"]["elasticity"].fillna(-1).tolist() == [2, -1]


def test_a_narrower_row_that_would_lose_its_segments_commission_is_found_and_can_take_it():
    rows = [("A", None, 1.5, 15, 0), ("A", 2, 0.9, None, None), ("B", 2, None, None, None)]
    prop = inn(segments=pd.DataFrame(rows, columns=["segment", "days_left_to", "elasticity", "commission_pct", "cost"]))
    assert not_inherited(prop).to_dict("index") == {3: {"commission_pct": 15}}
    mended = with_inherited(prop)
    assert mended.tables["segments"].loc[3, ["elasticity", "commission_pct"]].tolist() == [0.9, 15]
    assert not_inherited(mended).empty
