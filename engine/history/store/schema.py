"""The tables of the history file, as the steps that build them.

Step n takes a store from version n - 1 to version n. A step that has been released is never edited:
add another. Times are UTC. A `manifest` is JSON whose "frames" maps names to stored frames.
"""

MIGRATIONS: tuple[str, ...] = (
    """
    CREATE TABLE store (schema_version INTEGER NOT NULL);
    INSERT INTO store VALUES (0);

    -- Data frames as Parquet, each stored once. One that only drafts use is not `kept`.
    CREATE TABLE frames (frame BIGINT NOT NULL, digest VARCHAR NOT NULL, kept BOOLEAN NOT NULL);
    CREATE TABLE chunks (frame BIGINT NOT NULL, chunk INTEGER NOT NULL, data BLOB USING COMPRESSION uncompressed);

    -- The present state of each property. `files` is what its files held when they were last read.
    CREATE TABLE properties (
        property_id BIGINT NOT NULL, name VARCHAR NOT NULL, kind VARCHAR NOT NULL, currency VARCHAR NOT NULL,
        version BIGINT NOT NULL, revision VARCHAR NOT NULL, archived BOOLEAN NOT NULL,
        files VARCHAR NOT NULL, source VARCHAR,
        run BIGINT, pending BIGINT NOT NULL, at_stake DOUBLE NOT NULL, failure VARCHAR, failed_at TIMESTAMP
    );
    CREATE TABLE versions (
        property_id BIGINT NOT NULL, version BIGINT NOT NULL, made_at TIMESTAMP NOT NULL, actor VARCHAR NOT NULL,
        note VARCHAR NOT NULL, manifest VARCHAR NOT NULL
    );
    CREATE TABLE drafts (
        token VARCHAR NOT NULL, name VARCHAR NOT NULL, version BIGINT, expires_at TIMESTAMP NOT NULL,
        manifest VARCHAR NOT NULL
    );

    -- `card` is the published card that the run found. An override solves a run again: the two share a `cycle`,
    -- which is the number of the first.
    CREATE TABLE runs (
        run BIGINT NOT NULL, property_id BIGINT NOT NULL, cycle BIGINT NOT NULL, version BIGINT NOT NULL,
        made_at TIMESTAMP NOT NULL, actor VARCHAR NOT NULL, as_of DATE NOT NULL, currency VARCHAR NOT NULL,
        status VARCHAR NOT NULL, revenue DOUBLE NOT NULL, margin DOUBLE NOT NULL, changes BIGINT NOT NULL,
        inputs VARCHAR NOT NULL, results VARCHAR NOT NULL, card VARCHAR NOT NULL
    );

    -- Appended to and never changed. The published card is the sum of the decisions that publish.
    CREATE TABLE decisions (
        decision BIGINT NOT NULL, property_id BIGINT NOT NULL, run BIGINT NOT NULL, cycle BIGINT NOT NULL,
        made_at TIMESTAMP NOT NULL, actor VARCHAR NOT NULL, action VARCHAR NOT NULL, note VARCHAR NOT NULL,
        publishes BOOLEAN NOT NULL, rates BIGINT NOT NULL, undoes BIGINT, manifest VARCHAR NOT NULL
    );
    CREATE TABLE audit (
        entry BIGINT NOT NULL, made_at TIMESTAMP NOT NULL, actor VARCHAR NOT NULL, role VARCHAR NOT NULL,
        property_id BIGINT, run BIGINT, action VARCHAR NOT NULL, detail VARCHAR NOT NULL, note VARCHAR NOT NULL
    );

    -- `cost` is that of all the overrides of one decision together.
    CREATE TABLE overrides (
        override BIGINT NOT NULL, property_id BIGINT NOT NULL, decision BIGINT NOT NULL, terms VARCHAR NOT NULL,
        cost DOUBLE NOT NULL, ended_at TIMESTAMP
    );

    -- An item is done when it has a run.
    CREATE TABLE batches (
        batch BIGINT NOT NULL, made_at TIMESTAMP NOT NULL, actor VARCHAR NOT NULL, as_of DATE,
        rationing BOOLEAN NOT NULL
    );
    CREATE TABLE batch_items (
        batch BIGINT NOT NULL, item INTEGER NOT NULL, source VARCHAR NOT NULL, stored BOOLEAN NOT NULL,
        property_id BIGINT, run BIGINT, failure VARCHAR
    );
    """,
    """
    ALTER TABLE properties ADD COLUMN pending_dates BIGINT;
    -- The reservations exports that were in its folder at the last run, as JSON: see `Property.export_files`.
    ALTER TABLE properties ADD COLUMN export_files VARCHAR;

    -- Each restore, with the highest numbers given out before it.
    CREATE TABLE restores (last_run BIGINT NOT NULL, last_decision BIGINT NOT NULL);
    -- The published cards of the history that a restore replaced: a channel may still be selling them.
    CREATE TABLE replaced_cards (
        last_run BIGINT NOT NULL, name VARCHAR NOT NULL, kind VARCHAR NOT NULL, manifest VARCHAR NOT NULL
    );

    -- Hotels' reservations. A state has its ledger's rows that were added up to it, and not removed up to it.
    -- A manifest's "books" is the digest of a state.
    CREATE TABLE book_states (
        state BIGINT NOT NULL, ledger BIGINT NOT NULL, name VARCHAR NOT NULL, digest VARCHAR NOT NULL
    );
    CREATE TABLE book_rows (
        entry BIGINT NOT NULL, ledger BIGINT NOT NULL, state BIGINT NOT NULL, id VARCHAR, booked_on DATE NOT NULL,
        arrival DATE NOT NULL, nights INTEGER NOT NULL, rooms INTEGER NOT NULL, rate DOUBLE NOT NULL,
        segment VARCHAR NOT NULL, room_type VARCHAR NOT NULL, cancelled_on DATE, undated BOOLEAN NOT NULL,
        changed_on DATE, replaced_on DATE, seen_on DATE
    );
    CREATE TABLE book_removals (entry BIGINT NOT NULL, ledger BIGINT NOT NULL, state BIGINT NOT NULL);

    -- What a daily card asked of guests, as changes from day to day. It outlives the runs that it was taken from.
    CREATE TABLE rates_on_sale (
        property_id BIGINT NOT NULL, since DATE NOT NULL, date DATE NOT NULL, segment VARCHAR NOT NULL,
        room_type VARCHAR NOT NULL, rate DOUBLE, step DOUBLE NOT NULL, usual_rate DOUBLE, closed BOOLEAN NOT NULL,
        closed_to_arrival BOOLEAN NOT NULL, min_nights INTEGER NOT NULL
    );
    """,
)
