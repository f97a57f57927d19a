-- One row per message, with its outcome. Within a book, seq is the order in which messages were applied.
CREATE TABLE journal (
    seq            integer PRIMARY KEY AUTOINCREMENT,
    digest         text UNIQUE,
    message_type   text NOT NULL,
    request_id     text NOT NULL,
    raw_request_id blob,
    event_type     text NOT NULL,
    event_id       text NOT NULL,
    exchange       text,
    delivery_area  text,
    position_id    text,
    previous_seq   integer,
    revision       integer,
    kept           integer NOT NULL,
    unrepeatable   text,
    trace_parent   text,
    received_at    text NOT NULL,
    committed_at   text NOT NULL,
    published_at   text,
    decode_ms      real NOT NULL,
    compute_ms     real NOT NULL,
    repeats        integer NOT NULL DEFAULT 0
);
CREATE INDEX journal_by_request ON journal (request_id);
CREATE INDEX journal_by_time ON journal (received_at);
CREATE INDEX journal_by_book ON journal (exchange, delivery_area, message_type, seq) WHERE kept;

-- The large parts, apart from the journal so that scanning and updating it stays cheap.
CREATE TABLE payloads (
    seq       integer PRIMARY KEY,
    warnings  text,
    follow_up text,
    summary   text,
    result    text NOT NULL,
    body      blob NOT NULL
);

CREATE TABLE books (
    exchange      text NOT NULL,
    delivery_area text NOT NULL,
    revision      integer NOT NULL DEFAULT 0,
    last_seq      integer NOT NULL DEFAULT 0,
    snapshot_seq  integer,
    snapshot_time text,
    PRIMARY KEY (exchange, delivery_area)
);

-- Every version of every position. It held from seq until replaced_seq; the current one has the largest integer there.
CREATE TABLE positions (
    seq           integer PRIMARY KEY,
    exchange      text NOT NULL,
    delivery_area text NOT NULL,
    position_id   text NOT NULL,
    version       integer NOT NULL,
    blocks_until  text NOT NULL,
    replaced_seq  integer NOT NULL
);
CREATE INDEX positions_by_id ON positions (exchange, delivery_area, position_id, seq);
CREATE INDEX positions_by_life ON positions (exchange, delivery_area, replaced_seq, blocks_until);

CREATE TABLE outbox (
    seq    integer PRIMARY KEY,
    due_at text NOT NULL
);

CREATE TABLE attempts (
    digest  text PRIMARY KEY,
    started integer NOT NULL
);

CREATE TABLE what_ifs (
    seq        integer NOT NULL,
    scenario   text NOT NULL,
    settings   text NOT NULL,
    event_type text NOT NULL,
    result     text NOT NULL,
    PRIMARY KEY (seq, scenario)
);
