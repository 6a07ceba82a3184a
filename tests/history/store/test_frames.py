from engine.history.store import database, frames


def test_a_drafts_frame_outlives_the_draft_once_a_record_uses_it():
    shared = frames.Packed({}, {"table": bytes(range(256)) * 40})  # three chunks
    with database.transaction() as db:
        frames.put(db, shared, keep=False)
        frames.put(db, frames.Packed({}, {"table": b"only a draft's"}), keep=False)
        manifest = frames.put(db, shared)
        frames.discard_unused(db, [])
        assert frames.get(db, manifest) == shared
        assert database.value(db, "SELECT count(DISTINCT frame) FROM chunks") == 1
