import pandas as pd
import pytest

from engine.errors import InputError
from engine.tables import from_frames, load, preview_files, read_files, to_frames, with_settings, with_tables
from tests.tables.samples import APARTMENTS, HOTEL, NETWORK, faults, files, places, read, rows_of, xlsx

GERMAN = "Anreise;Zimmer;Nachfrage;Preis\n03/04/2027;Suite;2,5;120\n"
ANSWERS = {
    "column.forecast.arrival": "Anreise",
    "column.forecast.room_type": "Zimmer",
    "column.forecast.demand": "Nachfrage",
    "column.forecast.rate": "Preis",
    "date_order": "day_first",
}


def refused(call, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        call(*arguments, **keywords)
    return caught.value.faults


@pytest.mark.parametrize(("tables", "kind"), [(HOTEL, "hotel"), (APARTMENTS, "apartments"), (NETWORK, "network")])
def test_tables_are_recognised_by_name_or_else_by_headers(tables, kind):
    named = read(tables)
    unnamed = read_files({f"export {number}.csv": text.encode() for number, text in enumerate(tables.values())})
    assert (named.kind.name, named.digest) == (kind, unnamed.digest)


def test_a_folder_and_a_workbook_give_their_names_and_the_same_tables(tmp_path):
    folder = tmp_path / "Sea View"
    folder.mkdir()
    others = {"segments_old.csv": b"segment,elasticity\nDirect,9\n", "~$forecast.xlsx": b"lock", "notes.txt": b"\xff"}
    for name, data in {**files(), **others}.items():
        (folder / name).write_bytes(data)
    sheets = {"Read me": [["Hello"]], **{name.title(): rows_of(text) for name, text in HOTEL.items()}}
    (tmp_path / "Sea View.xlsx").write_bytes(xlsx(sheets))
    from_folder, from_workbook = load(folder), load(tmp_path / "Sea View.xlsx")
    assert (from_folder.settings.name, from_folder.digest) == ("Sea View", from_workbook.digest)
    assert "segments_old.csv" in from_folder.notes[0]
    assert "Read me" in from_workbook.notes[0]


def test_a_path_with_nothing_to_read_is_bad_input(tmp_path):
    assert "cannot be opened" in refused(load, tmp_path / "absent")[0].message
    assert "no tables" in refused(load, tmp_path)[0].message


def test_two_files_for_one_table_are_asked_about():
    uploads = {**files(), "Forecast.xlsx": xlsx({"Sheet1": rows_of(HOTEL["forecast"])[:4]})}
    (fault,) = refused(read_files, uploads)
    sizes = [len(read_files(uploads, {"source.forecast": one}).tables["forecast"]) for one, _ in fault.question.choices]
    assert sorted(sizes) == [3, 4]


def test_a_table_under_another_tables_name_is_asked_about():
    (fault,) = faults(capacity=None, rooms=HOTEL["capacity"])
    assert "rooms.csv" in dict(fault.question.choices)
    prop = read(capacity=None, rooms=HOTEL["capacity"], answers={fault.question.setting: "rooms.csv"})
    assert prop.table_digests == read().table_digests


def test_unknown_headers_are_mapped_once_and_remembered():
    questions = [fault.question.setting for fault in faults(forecast=GERMAN)]
    assert questions == ["column.forecast.arrival", "column.forecast.demand", "column.forecast.rate"]
    first = read(forecast=GERMAN, answers=ANSWERS)
    later = read_files({"Montag.csv": GERMAN.replace("03/04", "05/04").encode()}, base=first)
    assert later.tables["forecast"].loc[2, ["arrival", "demand"]].tolist() == [pd.Timestamp("2027-04-05"), 2.5]
    assert later.tables["capacity"].equals(first.tables["capacity"])
    assert read_files(files(), base=later).table_digests == read().table_digests


def test_a_mapping_in_the_settings_table_serves_the_command():
    settings = "setting,value\n" + "".join(f"{name},{value}\n" for name, value in ANSWERS.items())
    assert read(forecast=GERMAN, settings=settings).digest == read(forecast=GERMAN, answers=ANSWERS).digest


def test_new_settings_replace_the_rules_but_keep_the_name_and_the_answers():
    first = read(forecast=GERMAN, answers={**ANSWERS, "name": "Seeblick", "round_to": "5"})
    later = read_files({"settings.csv": b"setting,value\ncurrency,EUR\n"}, base=first).settings
    assert (later.name, later.currency, later.round_to, later.columns) == (
        "Seeblick",
        "EUR",
        None,
        first.settings.columns,
    )


def test_an_upload_that_fits_nothing_in_the_property_is_refused():
    assert "network" in refused(read_files, files(NETWORK), base=read())[0].message
    assert "No table" in refused(read_files, {"menu.csv": b"dish,wine\nfish,white\n"}, base=read())[0].message


def test_a_preview_shows_what_a_mapping_step_needs():
    uploads = {
        "forecast.csv": f"Titel\n{GERMAN}".encode(),
        "menu.csv": b"dish,wine\nfish,white\n",
        "bad.xlsx": b"PK\3\4",
    }
    forecast, menu = preview_files(uploads, {"column.forecast.rate": "Preis"})
    assert (forecast.table.name, forecast.matched, forecast.missing) == (
        "forecast",
        {"rate": "Preis"},
        ["arrival", "demand"],
    )
    assert forecast.unused == ["Anreise", "Zimmer", "Nachfrage"]
    assert forecast.rows.loc[3, "Nachfrage"] == "2,5"
    assert (menu.table, menu.headers) == (None, ["dish", "wine"])


def test_changes_are_checked_again_and_leave_the_original_alone():
    prop = read()
    before = {name: frame.copy() for name, frame in prop.tables.items()}
    assert places(refused(with_tables, prop, capacity=prop.tables["capacity"][:1])) == [("forecast", 3, "room_type")]
    assert "as_of" in refused(with_settings, prop, as_of="2030-01-01")[0].message
    assert "round_to" in refused(with_settings, prop, round_too=5)[0].cure
    assert "segments" in refused(with_tables, prop, segmnts=pd.DataFrame())[0].cure
    assert with_settings(with_settings(prop, round_to=5), round_to=None).digest == prop.digest
    frames = to_frames(prop)
    frames["forecast"].loc[2, "rate"] = 1.0
    assert all(frame.equals(before[name]) for name, frame in prop.tables.items())


def test_editing_the_callers_frame_afterwards_does_not_change_the_property():
    frames = {name: frame.copy() for name, frame in to_frames(read()).items()}
    prop = from_frames(frames)
    frames["forecast"].loc[2, ["rate", "segment"]] = [1.0, "Other"]
    assert prop.digest == read().digest


def test_a_note_lasts_as_long_as_its_cause():
    prop = read(forecast="Title\n" + HOTEL["forecast"], segments="segment\nDirect\n")
    assert len(prop.notes) == 2
    assert with_tables(prop, segments=pd.DataFrame()).notes == prop.notes[:1]
    assert with_tables(prop, forecast=prop.tables["forecast"]).notes == prop.notes[1:]


def test_the_reference_cases_load_without_a_note(shared):
    resort = load(shared / "data" / "resort")
    assert (len(resort.tables["forecast"]), resort.notes) == (9194, ())
    assert load(shared / "data" / "paper-complements").tables["cross_effects"]["cross_elasticity"].tolist() == [
        -1,
        -0.4,
    ]
