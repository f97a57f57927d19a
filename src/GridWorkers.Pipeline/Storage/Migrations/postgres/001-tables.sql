-- One row per message, with its outcome. Within a book, seq is the order in which messages were applied.
CREATE TABLE journal (
    seq            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    digest         text UNIQUE,
    message_type   text NOT NULL,
    request_id     text NOT NULL,
    raw_request_id bytea,
    event_type     text NOT NULL,
    event_id       text NOT NULL,
    exchange       text,
    delivery_area  text,
    position_id    text,
    previous_seq   bigint,
    revision       bigint,
    kept           boolean NOT NULL,
    unrepeatable   text,
    trace_parent   text,
    received_at    timestamptz NOT NULL,
    committed_at   timestamptz NOT NULL,
    published_at   timestamptz,
    decode_ms      double precision NOT NULL,
    compute_ms     double precision NOT NULL,
    repeats        integer NOT NULL DEFAULT 0
);
-- A hash index, because a request ID may be longer than a B-tree key.
CREATE INDEX journal_by_request ON journal USING hash (request_id);
CREATE INDEX journal_by_time ON journal (received_at);
CREATE INDEX journal_by_book ON journal (exchange, delivery_area, message_type, seq) WHERE kept;

-- The large parts, apart from the journal so that scanning and updating it stays cheap.
CREATE TABLE payloads (
    seq       bigint PRIMARY KEY,
    warnings  text,
    follow_up text,
    summary   text,
    result    text NOT NULL,
    body      bytea NOT NULL
);

DO $$
BEGIN
    ALTER TABLE payloads ALTER result SET COMPRESSION lz4, ALTER body SET COMPRESSION lz4;
EXCEPTION WHEN feature_not_supported THEN
    NULL; -- A server built without lz4 keeps its slower default.
END $$;

CREATE TABLE books (
    exchange      text NOT NULL,
    delivery_area text NOT NULL,
    revision      bigint NOT NULL DEFAULT 0,
    last_seq      bigint NOT NULL DEFAULT 0,
    snapshot_seq  bigint,
    snapshot_time timestamptz,
    PRIMARY KEY (exchange, delivery_area)
);

-- Every version of every position. It held from seq until replaced_seq; the current one has the largest bigint there.
CREATE TABLE positions (
    seq           bigint PRIMARY KEY,
    exchange      text NOT NULL,
    delivery_area text NOT NULL,
    position_id   text NOT NULL,
    version       bigint NOT NULL,
    blocks_until  timestamptz NOT NULL,
    replaced_seq  bigint NOT NULL
);
CREATE INDEX positions_by_id ON positions (exchange, delivery_area, position_id, seq);
CREATE INDEX positions_by_life ON positions (exchange, delivery_area, replaced_seq, blocks_until);

CREATE TABLE outbox (
    seq    bigint PRIMARY KEY,
    due_at timestamptz NOT NULL
);

CREATE TABLE attempts (
    digest  text PRIMARY KEY,
    started integer NOT NULL
);

CREATE TABLE what_ifs (
    seq        bigint NOT NULL,
    scenario   text NOT NULL,
    settings   text NOT NULL,
    event_type text NOT NULL,
    result     text NOT NULL,
    PRIMARY KEY (seq, scenario)
);
